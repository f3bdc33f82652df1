#include "parallel/Block.h"

#include "distributed/fetch.h"
#include "parallel/Merge.h"

#include <vtkDataSetAttributes.h>
#include <vtkMatrix3x3.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <array>
#include <cstdio>

namespace isolith
{
namespace
{

struct Placement {
    bool IsImage, IsOther;
    iso_box Held, Claimed;
    std::array<double, 15> Frame; // origin, spacing, direction
};

Placement PlacementOf(vtkDataObject *input, const int *wholeExtent)
{
    Placement placement{};
    auto *image = vtkImageData::SafeDownCast(input);
    placement.IsOther = !image;
    if (!image || image->GetNumberOfPoints() == 0)
        return placement;
    placement = {true, false, BoxOf(image), BoxOf(wholeExtent), {}};
    image->GetOrigin(&placement.Frame[0]);
    image->GetSpacing(&placement.Frame[3]);
    std::copy_n(image->GetDirectionMatrix()->GetData(), 9, &placement.Frame[6]);
    return placement;
}

iso_box WithoutGhosts(vtkImageData *image, const iso_box &held)
{
    vtkUnsignedCharArray *ghosts = image->GetCellGhostArray();
    const iso_box cells = CellBoxOf(held);
    if (!ghosts || ghosts->GetNumberOfValues() != iso_box_count(&cells))
        return held;
    const unsigned char *first = ghosts->GetPointer(0), *end = first + iso_box_count(&cells);
    const auto isOwn = [](unsigned char flags) { return !(flags & vtkDataSetAttributes::DUPLICATECELL); };
    const unsigned char *least = std::find_if(first, end, isOwn);
    if (least == end)
        return {};
    const auto greatest =
        std::find_if(std::make_reverse_iterator(end), std::make_reverse_iterator(first), isOwn);
    iso_box own;
    iso_box_sample(&cells, least - first, own.first);
    iso_box_sample(&cells, &*greatest - first, own.end);
    for (int64_t &last : own.end)
        last += 2;
    return iso_box_common(&own, &held);
}

struct Choice {
    bool Made, OnCells;
    iso_type Type;
    char Name[256];
};

} // namespace

std::optional<Block> Block::Of(Team &team, vtkDataObject *input, const int *wholeExtent)
{
    const std::vector<Placement> all = team.Share(PlacementOf(input, wholeExtent));
    const auto model = std::find_if(all.begin(), all.end(), [](const Placement &p) { return p.IsImage; });
    if (model == all.end() ||
        std::any_of(all.begin(), all.end(), [](const Placement &p) { return p.IsOther; }))
        return {};
    Block block;
    for (const Placement &placement : all) {
        if (placement.IsImage && placement.Frame != model->Frame)
            throw Error(
                "The ranks' pieces differ in origin, spacing or direction, so they are no single image. "
                "Make one with Resample To Image.");
        block.Whole = iso_box_around(&block.Whole, &placement.Held);
        block.Whole = iso_box_around(&block.Whole, &placement.Claimed);
    }
    if (iso_box_holds(&all[0].Held, &block.Whole))
        return {};
    block.Held = all[team.Rank()].Held;
    block.Image = vtkImageData::SafeDownCast(input);
    if (all[team.Rank()].IsImage) {
        block.Own = WithoutGhosts(block.Image, block.Held);
    } else {
        block.Image = vtkSmartPointer<vtkImageData>::New();
        block.Image->SetOrigin(&model->Frame[0]);
        block.Image->SetSpacing(&model->Frame[3]);
        block.Image->SetDirectionMatrix(&model->Frame[6]);
    }
    return block;
}

SpreadScalars::SpreadScalars(Team &team, vtkAlgorithm *algorithm, const Block &block, int step)
{
    Choice mine{};
    if (iso_box_count(&block.Held) > 0) {
        this->Local = ChosenScalars(algorithm, block.Image);
        mine = {true, this->Local.OnCells, this->Local.View.type, ""};
        std::snprintf(mine.Name, sizeof mine.Name, "%s",
                      this->Local.Array->GetName() ? this->Local.Array->GetName() : "");
    }
    const std::vector<Choice> all = team.Share(mine);
    const Choice &choice = *std::find_if(all.begin(), all.end(), [](const Choice &c) { return c.Made; });
    this->Name = choice.Name;
    if (mine.Made && (mine.OnCells != choice.OnCells || mine.Type != choice.Type || this->Name != mine.Name))
        throw Error(
            "The ranks differ in the name or type of the array. Choose one that all have as Scalars.");
    this->Local.OnCells = choice.OnCells;
    this->Local.View.type = choice.Type;

    vtkNew<vtkImageData> outline;
    outline->CopyStructure(block.Image);
    int extent[6];
    ExtentOf(block.Whole, extent);
    outline->SetExtent(extent);
    this->Grid = isolith::GridOf(outline, choice.OnCells);
    iso_box whole{}, own{};
    for (int axis = 0; axis < 3; axis++) {
        const int64_t corner = block.Whole.first[axis];
        whole.end[axis] = this->Grid.size[axis];
        this->Held.first[axis] = block.Held.first[axis] - corner;
        this->Held.end[axis] =
            block.Held.end[axis] - corner - (iso_box_size(&block.Whole, axis) - whole.end[axis]);
        // With cell centres as samples, this takes in the next rank's first layer.
        own.first[axis] = block.Own.first[axis] - corner;
        own.end[axis] = block.Own.end[axis] - corner;
    }
    team.Check(iso_partition_make(team.Core(), &whole, &own, step, &this->Partition));
}

iso_array SpreadScalars::Fetch(Team &team, const iso_box &box)
{
    const iso_array &held = this->Local.View;
    void *copy = nullptr;
    this->Fetched.reset();
    team.Check(iso_fetch(team.Core(), &this->Held, held.data, iso_type_size(held.type), &box, &copy));
    this->Fetched.reset(copy);
    return {copy ? copy : held.data, held.type, iso_box_count(&box)};
}

vtkSmartPointer<vtkDataArray> SpreadScalars::ToHeld(Team &team, vtkDataArray *onBlock) const
{
    const int components = onBlock->GetNumberOfComponents();
    auto array = vtk::TakeSmartPointer(onBlock->NewInstance());
    array->SetName(onBlock->GetName());
    array->SetNumberOfComponents(components);
    void *copy = nullptr;
    team.Check(iso_fetch(team.Core(), &this->Partition.block, onBlock->GetVoidPointer(0),
                         static_cast<size_t>(onBlock->GetDataTypeSize()) * components, &this->Held, &copy));
    if (copy)
        array->SetVoidArray(copy, iso_box_count(&this->Held) * components, 0,
                            vtkAbstractArray::VTK_DATA_ARRAY_FREE);
    return copy || iso_box_count(&this->Held) == 0 ? array.Get() : onBlock;
}

iso_grid SpreadScalars::GridOf(const iso_box &box) const
{
    iso_grid grid = this->Grid;
    iso_grid_position(&this->Grid, static_cast<double>(box.first[0]), static_cast<double>(box.first[1]),
                      static_cast<double>(box.first[2]), grid.origin);
    for (int axis = 0; axis < 3; axis++)
        grid.size[axis] = iso_box_size(&box, axis);
    return grid;
}

} // namespace isolith
