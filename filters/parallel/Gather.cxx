#include "parallel/Gather.h"

#include "parallel/Packing.h"

#include <vtkDataArray.h>
#include <vtkDataObjectTypes.h>
#include <vtkDataSetAttributes.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPartitionedDataSetCollection.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <utility>

namespace isolith
{
namespace
{

constexpr int64_t MiB = int64_t{1} << 20;

// What a rank has at one place of the input.
struct Holding {
    int Type = -1; // -1 for nothing
    unsigned int Children = 0;
    int64_t Bytes = 0;
    iso_box Box{};
};

vtkDataObject *ChildOf(vtkDataObject *parent, unsigned int index)
{
    if (auto *blocks = vtkMultiBlockDataSet::SafeDownCast(parent))
        return blocks->GetBlock(index);
    if (auto *collection = vtkPartitionedDataSetCollection::SafeDownCast(parent))
        return collection->GetPartitionedDataSet(index);
    return nullptr;
}

Holding HoldingOf(vtkDataObject *data)
{
    Holding holding;
    if (!data || data->GetNumberOfElements(vtkDataObject::POINT) == 0)
        return holding;
    if (auto *blocks = vtkMultiBlockDataSet::SafeDownCast(data))
        holding.Children = blocks->GetNumberOfBlocks();
    if (auto *collection = vtkPartitionedDataSetCollection::SafeDownCast(data))
        holding.Children = collection->GetNumberOfPartitionedDataSets();
    holding.Type = data->IsA("vtkImageData") ? VTK_IMAGE_DATA : data->GetDataObjectType();
    holding.Bytes = static_cast<int64_t>(data->GetActualMemorySize()) * 1024;
    holding.Box = BoxOf(data);
    return holding;
}

vtkSmartPointer<vtkDataObject> NewOfType(int type)
{
    return vtk::TakeSmartPointer(vtkDataObjectTypes::NewDataObject(type));
}

vtkSmartPointer<vtkDataObject> EmptyLike(vtkDataObject *data)
{
    if (!data)
        return nullptr;
    auto empty = vtk::TakeSmartPointer(data->NewInstance());
    if (auto *composite = vtkCompositeDataSet::SafeDownCast(empty))
        composite->CopyStructure(vtkCompositeDataSet::SafeDownCast(data));
    return empty;
}

// A source that ignores the request for a piece gives every rank the same mesh.
bool IsCopyOfEarlier(Team &team, const std::string &packed)
{
    const std::vector<size_t> hashes = team.Share(std::hash<std::string>()(packed));
    return std::count(hashes.begin(), hashes.begin() + team.Rank(), hashes[team.Rank()]) > 0;
}

class Collector
{
public:
    explicit Collector(Team &team) : Ranks(team) {}

    Gathered Collect(vtkDataObject *piece)
    {
        const std::vector<Holding> all = this->Ranks.Share(HoldingOf(piece));
        const Holding model = this->CommonTo(all);
        const bool onlyFirst = std::all_of(all.begin() + 1, all.end(), [&](const Holding &holding) {
            return holding.Type < 0 ||
                   (iso_box_count(&holding.Box) > 0 && iso_box_holds(&all[0].Box, &holding.Box));
        });
        if (onlyFirst)
            return {this->Ranks.Rank() == 0 ? piece : EmptyLike(piece).Get()};
        if (model.Children > 0)
            return {this->Blocks(piece, model)};
        if (model.Type == VTK_PARTITIONED_DATA_SET || model.Type == VTK_MULTIPIECE_DATA_SET)
            return {this->Partitions(vtkPartitionedDataSet::SafeDownCast(piece), model)};
        for (const Holding &holding : all)
            this->Bytes += holding.Bytes;
        return this->DataSet(vtkDataSet::SafeDownCast(piece), model, all[this->Ranks.Rank()].Type >= 0);
    }

private:
    Holding CommonTo(const std::vector<Holding> &all) const
    {
        Holding model;
        for (const Holding &holding : all) {
            model = model.Type < 0 ? holding : model;
            if (holding.Type >= 0 && (holding.Type != model.Type || holding.Children != model.Children))
                throw Error(
                    "The ranks hold different kinds of data. Make one mesh of them with Merge Blocks.");
        }
        return model;
    }

    vtkSmartPointer<vtkDataObject> Blocks(vtkDataObject *piece, const Holding &model)
    {
        vtkSmartPointer<vtkDataObject> whole = piece ? EmptyLike(piece) : NewOfType(model.Type);
        for (unsigned int i = 0; i < model.Children; i++) {
            const vtkSmartPointer<vtkDataObject> child = this->Collect(ChildOf(piece, i)).Whole;
            if (this->Ranks.Rank() > 0)
                continue;
            if (auto *blocks = vtkMultiBlockDataSet::SafeDownCast(whole))
                blocks->SetBlock(i, child);
            else
                vtkPartitionedDataSetCollection::SafeDownCast(whole)->SetPartitionedDataSet(
                    i, vtkPartitionedDataSet::SafeDownCast(child));
        }
        return whole;
    }

    vtkSmartPointer<vtkDataObject> Partitions(vtkPartitionedDataSet *piece, const Holding &model)
    {
        vtkDataSet *mine = nullptr;
        for (unsigned int i = 0; piece && i < piece->GetNumberOfPartitions(); i++)
            if (HoldingOf(piece->GetPartition(i)).Type >= 0 && std::exchange(mine, piece->GetPartition(i)))
                throw Error(
                    "A data set has several partitions on each of several ranks. Make one mesh of them "
                    "with Merge Blocks.");
        const vtkSmartPointer<vtkDataObject> merged = this->Collect(mine).Whole;
        vtkSmartPointer<vtkDataObject> whole = NewOfType(model.Type);
        if (this->Ranks.Rank() == 0)
            vtkPartitionedDataSet::SafeDownCast(whole)->SetPartition(0, merged);
        return whole;
    }

    Gathered DataSet(vtkDataSet *piece, const Holding &model, bool held)
    {
        if (model.Type != VTK_POLY_DATA && model.Type != VTK_UNSTRUCTURED_GRID &&
            iso_box_count(&model.Box) == 0)
            throw Error(
                "This kind of data cannot be gathered from several ranks. Convert it with Merge Blocks or "
                "Resample To Image.");
        CheckGatherLimit(this->Bytes, "The input");
        std::string packed = held ? Packed(piece) : "";
        const bool copy = IsCopyOfEarlier(this->Ranks, packed) && held;
        if (copy || this->Ranks.Rank() == 0)
            packed = std::string();
        std::vector<int64_t> starts(this->Ranks.Size() + 1);
        void *block = nullptr;
        this->Ranks.Check(iso_team_collect(this->Ranks.Core(), packed.data(),
                                           static_cast<int64_t>(packed.size()), &block, starts.data()));
        Owned<void, std::free> joined(block);
        const bool moved = starts.back() > 0;
        if (this->Ranks.Rank() > 0 || !moved)
            return {this->Ranks.Rank() > 0 ? EmptyLike(piece).Get() : piece, moved};

        std::vector<vtkSmartPointer<vtkDataSet>> pieces(this->Ranks.Size());
        pieces[0] = held ? piece : nullptr;
        for (size_t rank = 1; rank < pieces.size(); rank++)
            if (starts[rank + 1] > starts[rank]) {
                pieces[rank] = vtkDataSet::SafeDownCast(NewOfType(model.Type));
                Unpack(static_cast<char *>(block) + starts[rank], pieces[rank]);
            }
        joined.reset();
        Merged merged = Merge(pieces);
        if (piece && !held)
            merged.Whole->GetFieldData()->PassData(piece->GetFieldData());
        return {merged.Whole, true, std::move(merged)};
    }

    Team &Ranks;
    int64_t Bytes = 0;
};

struct ArrayHeader {
    char Name[256];
    int Kind, Index, Type, Components, Attribute;
};

std::vector<ArrayHeader> NewArraysOf(vtkDataSet *output, vtkDataSet *input)
{
    std::vector<ArrayHeader> headers;
    for (const int kind : {vtkDataObject::POINT, vtkDataObject::CELL}) {
        vtkDataSetAttributes *attributes = output->GetAttributes(kind);
        for (int i = 0; i < attributes->GetNumberOfArrays(); i++) {
            vtkDataArray *array = attributes->GetArray(i);
            if (!array || !array->GetName() ||
                array == input->GetAttributes(kind)->GetArray(array->GetName()))
                continue;
            headers.push_back({"", kind, i, array->GetDataType(), array->GetNumberOfComponents(),
                               attributes->IsArrayAnAttribute(i)});
            std::snprintf(headers.back().Name, sizeof(ArrayHeader::Name), "%s", array->GetName());
        }
    }
    return headers;
}

// `source` and `places` are rank 0's.
vtkSmartPointer<vtkDataArray> Dealt(Team &team, const ArrayHeader &header, vtkDataArray *source,
                                    const std::vector<std::vector<vtkIdType>> &places)
{
    auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(header.Type));
    array->SetName(header.Name);
    array->SetNumberOfComponents(header.Components);
    const int64_t size = int64_t{array->GetDataTypeSize()} * header.Components;
    std::vector<int64_t> starts{0};
    for (const std::vector<vtkIdType> &ofRank : places)
        starts.push_back(starts.back() + static_cast<int64_t>(ofRank.size()) * size);
    std::vector<char> joined(starts.back());
    for (size_t rank = 0; rank < places.size(); rank++)
        for (size_t i = 0; i < places[rank].size(); i++)
            if (places[rank][i] >= 0)
                std::memcpy(&joined[starts[rank] + i * size],
                            source->GetVoidPointer(places[rank][i] * header.Components), size);
    team.Broadcast(starts);
    if (!array->SetNumberOfValues((starts[team.Rank() + 1] - starts[team.Rank()]) / array->GetDataTypeSize()))
        throw std::bad_alloc();
    team.Check(iso_team_deal(team.Core(), joined.data(), starts.data(), array->GetVoidPointer(0)));
    return array;
}

} // namespace

void CheckGatherLimit(int64_t bytes, const std::string &what, const std::string &remedy)
{
    const char *setting = std::getenv("ISOLITH_GATHER_LIMIT");
    const double limit = setting && *setting ? std::strtod(setting, nullptr) : 2048;
    if (static_cast<double>(bytes) <= limit * MiB)
        return;
    char sizes[128];
    std::snprintf(sizes, sizeof sizes, "%.4g MiB, and the limit is %.4g MiB",
                  static_cast<double>(bytes) / MiB, limit);
    throw Error(what + " has to be gathered on one rank, but it takes " + sizes + ". " + remedy +
                ", or set ISOLITH_GATHER_LIMIT to more MiB on all ranks.");
}

Gathered Gather(Team &team, vtkDataObject *piece)
{
    return Collector(team).Collect(piece);
}

void ScatterArrays(Team &team, const Gathered &gathered, vtkDataSet *piece, vtkDataSet *output)
{
    if (!team.Any(output->GetNumberOfPoints() > 0))
        return;
    std::vector<ArrayHeader> headers;
    if (team.Rank() == 0)
        headers = NewArraysOf(output, gathered.Pieces.Whole);
    team.Broadcast(headers);
    auto mine = vtk::TakeSmartPointer(piece->NewInstance());
    mine->ShallowCopy(piece);
    for (const ArrayHeader &header : headers) {
        const vtkSmartPointer<vtkDataArray> array =
            Dealt(team, header,
                  team.Rank() == 0 ? output->GetAttributes(header.Kind)->GetArray(header.Index) : nullptr,
                  gathered.Pieces.Places[header.Kind]);
        // A rank whose piece was only a copy gets nothing.
        if (array->GetNumberOfTuples() != mine->GetNumberOfElements(header.Kind))
            mine->Initialize();
        const int index = mine->GetAttributes(header.Kind)->AddArray(array);
        if (header.Attribute >= 0)
            mine->GetAttributes(header.Kind)->SetActiveAttribute(index, header.Attribute);
    }
    mine->GetFieldData()->PassData(output->GetFieldData());
    output->ShallowCopy(mine);
}

} // namespace isolith
