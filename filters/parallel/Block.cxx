#include "parallel/Block.h"

#include "distributed/fetch.h"
#include "parallel/Merge.h"
#include "tree/FieldInput.h"

#include <vtkDataSetAttributes.h>
#include <vtkDoubleArray.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>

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
    const iso_box cells = CellsWithin(held, held);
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

struct Description {
    bool Present;
    int Type, Components;
    char Name[256];
};

// Checks that the ranks with points have the same array, and gives the others an empty one.
vtkSmartPointer<vtkDataArray> OnAllRanks(Team &team, vtkDataArray *array, bool hasPoints)
{
    Description mine{array != nullptr, array ? array->GetDataType() : 0,
                     array ? array->GetNumberOfComponents() : 0, ""};
    std::snprintf(mine.Name, sizeof mine.Name, "%s", array && array->GetName() ? array->GetName() : "");
    const std::vector<Description> all = team.Share(mine);
    const auto model =
        std::find_if(all.begin(), all.end(), [](const Description &other) { return other.Present; });
    if (model == all.end())
        return nullptr;
    if (hasPoints && (mine.Type != model->Type || mine.Components != model->Components ||
                      std::strcmp(mine.Name, model->Name) != 0))
        throw Error(std::string("Not all ranks have the array '") + model->Name +
                    "' in the same type and place. Check the source or filter that made it.");
    if (hasPoints)
        return array;
    auto empty = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(model->Type));
    empty->SetName(model->Name);
    empty->SetNumberOfComponents(model->Components);
    return empty;
}

vtkSmartPointer<vtkDataArray> EmptyLike(vtkDataArray *array)
{
    auto empty = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(array->GetDataType()));
    empty->SetName(array->GetName());
    empty->SetNumberOfComponents(array->GetNumberOfComponents());
    return empty;
}

vtkSmartPointer<vtkDataArray> MeansAtPoints(Team &team, const Block &block, vtkDataArray *cellValues)
{
    const int64_t layers[3] = {1, 1, 1};
    const iso_box around = iso_box_widened(&block.Held, layers, &block.Whole);
    const vtkSmartPointer<vtkDataArray> values =
        Moved(team, cellValues, CellsWithin(block.Held, block.Whole), CellsWithin(around, block.Whole));
    vtkNew<vtkDoubleArray> means;
    means->SetName(cellValues->GetName());
    if (iso_box_count(&around) == 0)
        return means.Get();
    vtkNew<vtkImageData> image;
    int extent[6];
    ExtentOf(around, extent);
    image->SetExtent(extent);
    return Cropped(AveragedAtPoints(image, values), around, block.Held);
}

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
        block.Image->GetFieldData()->ShallowCopy(input->GetFieldData());
    }
    return block;
}

vtkSmartPointer<vtkDataArray> Cropped(vtkDataArray *array, const iso_box &from, const iso_box &to)
{
    vtkSmartPointer<vtkDataArray> part = EmptyLike(array);
    if (!part->SetNumberOfValues(iso_box_count(&to) * array->GetNumberOfComponents()))
        throw std::bad_alloc();
    iso_box_copy(&to, static_cast<size_t>(array->GetDataTypeSize()) * array->GetNumberOfComponents(), &from,
                 array->GetVoidPointer(0), &to, part->GetVoidPointer(0));
    return part;
}

vtkSmartPointer<vtkDataArray> Moved(Team &team, vtkDataArray *array, const iso_box &from, const iso_box &to)
{
    vtkSmartPointer<vtkDataArray> plain;
    const iso_array view = ViewOf(array, plain);
    const int components = array->GetNumberOfComponents();
    vtkSmartPointer<vtkDataArray> moved = EmptyLike(plain);
    void *copy = nullptr;
    team.Check(iso_fetch(team.Core(), &from, view.data, iso_type_size(view.type) * components, &to, &copy));
    if (copy)
        moved->SetVoidArray(copy, iso_box_count(&to) * components, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
    return copy || iso_box_count(&to) == 0 ? moved : plain;
}

Scalars SharedScalars(Team &team, const Block &block, bool atPoints, const std::function<Scalars()> &choose)
{
    const bool hasPoints = iso_box_count(&block.Held) > 0;
    Scalars scalars = hasPoints ? choose() : Scalars();
    const bool onCells = team.Any(scalars.OnCells);
    scalars.Storage =
        OnAllRanks(team, scalars.OnCells == onCells ? scalars.Storage.Get() : nullptr, hasPoints);
    scalars.OnCells = onCells;
    if (scalars.OnCells && atPoints)
        scalars.Storage = MeansAtPoints(team, block, scalars.Storage);
    scalars.Array = hasPoints ? scalars.Array : scalars.Storage.Get();
    return scalars;
}

Samples::Samples(Team &team, const Block &block, bool cellCentres, int step, int stride)
{
    vtkNew<vtkImageData> outline;
    outline->CopyStructure(block.Image);
    int extent[6];
    ExtentOf(block.Whole, extent);
    outline->SetExtent(extent);
    this->Grid = GridOf(outline, cellCentres);
    const iso_box held = cellCentres ? CellsWithin(block.Held, block.Whole) : block.Held;
    iso_box whole{}, own{};
    for (int axis = 0; axis < 3; axis++) {
        const int64_t corner = block.Whole.first[axis], size = this->Grid.size[axis];
        const int64_t skip = this->Stride[axis] = std::clamp<int64_t>(size - 1, 1, std::max(stride, 1));
        const auto firstFrom = [&](int64_t index) { return (index - corner + skip - 1) / skip; };
        this->Grid.size[axis] = whole.end[axis] = firstFrom(corner + size);
        for (double &part : this->Grid.step[axis])
            part *= static_cast<double>(skip);
        if (iso_box_count(&held) == 0)
            continue;
        this->Input.first[axis] = held.first[axis] - corner;
        this->Input.end[axis] = held.end[axis] - corner;
        this->Held.first[axis] = firstFrom(held.first[axis]);
        this->Held.end[axis] = firstFrom(held.end[axis]);
        // Blocks share a layer. With centres or a stride, that is the next rank's first.
        own.first[axis] = firstFrom(block.Own.first[axis]);
        own.end[axis] = iso_box_count(&block.Own) ? firstFrom(block.Own.end[axis] - 1) + 1 : own.first[axis];
    }
    team.Check(iso_partition_make(team.Core(), &whole, &own, step, &this->Partition));
}

vtkSmartPointer<vtkDataArray> Samples::Thinned(vtkDataArray *array) const
{
    vtkSmartPointer<vtkDataArray> thin = EmptyLike(array);
    if (!thin->SetNumberOfValues(iso_box_count(&this->Held) * array->GetNumberOfComponents()))
        throw std::bad_alloc();
    for (int64_t index = 0, at[3]; index < iso_box_count(&this->Held); index++) {
        iso_box_sample(&this->Held, index, at);
        thin->SetTuple(index,
                       iso_box_index(&this->Input, at[0] * this->Stride[0], at[1] * this->Stride[1],
                                     at[2] * this->Stride[2]),
                       array);
    }
    return thin;
}

vtkSmartPointer<vtkDataArray> Samples::Fetch(Team &team, vtkDataArray *array, const iso_box &box) const
{
    const bool all = this->Stride[0] * this->Stride[1] * this->Stride[2] == 1;
    return Moved(team, all ? array : this->Thinned(array).Get(), this->Held, box);
}

vtkSmartPointer<vtkPointData> Samples::FetchAll(Team &team, vtkPointData *arrays, const iso_box &box) const
{
    std::vector<vtkDataArray *> own;
    for (int i = 0; i < arrays->GetNumberOfArrays(); i++)
        if (arrays->GetArray(i) && arrays->GetArray(i) != arrays->GetArray(arrays->GhostArrayName()))
            own.push_back(arrays->GetArray(i));
    auto fetched = vtkSmartPointer<vtkPointData>::New();
    for (size_t i = 0;; i++) {
        const auto array =
            OnAllRanks(team, i < own.size() ? own[i] : nullptr, iso_box_count(&this->Input) > 0);
        if (!array)
            return fetched;
        fetched->AddArray(this->Fetch(team, array, box));
    }
}

iso_field Samples::FieldOf(const iso_box &box, vtkDataArray *values) const
{
    const iso_grid grid = iso_grid_of_box(&this->Grid, &box);
    vtkSmartPointer<vtkDataArray> inPlace;
    const iso_array view = ViewOf(values, inPlace);
    return iso_image_field(&grid, &view);
}

} // namespace isolith
