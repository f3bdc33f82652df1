#include "Queries.h"

#include <pqApplicationCore.h>
#include <pqOutputPort.h>
#include <pqPipelineFilter.h>
#include <pqUndoStack.h>
#include <vtkCellData.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkIdList.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataMover.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkPointData.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkTable.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace isolith
{
namespace
{

constexpr int HistogramBins = 400;
// Arcs are counted in one bin each. A selection that spans more is no pick.
constexpr int MostSelectedIds = 1 << 20;

using Source = vtkSmartPointer<vtkSMSourceProxy>;

// It is not registered, so it shows neither in the pipeline browser nor in a state.
Source hiddenFilter(const char *name, vtkSMSourceProxy *input, unsigned port)
{
    vtkSMProxy *proxy = input->GetSessionProxyManager()->NewProxy("filters", name);
    vtkSMPropertyHelper(proxy, "Input").Set(input, port);
    return Source::Take(vtkSMSourceProxy::SafeDownCast(proxy));
}

void run(vtkSMSourceProxy *filter)
{
    filter->UpdateVTKObjects();
    filter->UpdatePipeline();
}

// What the server's first process holds.
vtkSmartPointer<vtkDataObject> fetch(vtkSMSourceProxy *source, int port)
{
    const auto mover = vtk::TakeSmartPointer(source->GetSessionProxyManager()->NewProxy("misc", "DataMover"));
    vtkSMPropertyHelper(mover, "Producer").Set(source);
    vtkSMPropertyHelper(mover, "PortNumber").Set(port);
    vtkSMPropertyHelper(mover, "SourceRanks").Set(0);
    mover->UpdateVTKObjects();
    mover->InvokeCommand("Execute");
    return vtkPVDataMover::SafeDownCast(mover->GetClientSideObject())->GetDataSetFromRank(0);
}

vtkDataSet *onlyBlockOf(vtkDataObject *data)
{
    std::vector<vtkDataSet *> blocks = vtkCompositeDataSet::GetDataSets(data);
    blocks.erase(std::remove_if(blocks.begin(), blocks.end(),
                                [](vtkDataSet *block) { return block->GetNumberOfPoints() == 0; }),
                 blocks.end());
    if (blocks.size() > 1)
        throw std::runtime_error(
            "The data has several blocks, each with a tree of its own. Put Extract Block "
            "or Merge Blocks before Contour Tree to explore one tree.");
    return blocks.empty() ? nullptr : blocks.front();
}

auto readerOf(vtkFieldData *fields, const char *name)
{
    vtkDataArray *array = fields->GetArray(name);
    if (!array)
        throw std::runtime_error(std::string("The tree lacks its array ") + name +
                                 ". Use the same version of Isolith on the server and the client.");
    return [array](vtkIdType index) { return array->GetComponent(index, 0); };
}

std::vector<Node> nodesOf(vtkDataSet *data)
{
    vtkFieldData *fields = data->GetPointData();
    const auto value = readerOf(fields, "Value"), vertex = readerOf(fields, "VertexId"),
               type = readerOf(fields, "NodeType");
    std::vector<Node> nodes(data->GetNumberOfPoints());
    for (vtkIdType i = 0; i < data->GetNumberOfPoints(); i++)
        nodes[i] = {value(i), std::llround(vertex(i)), NodeType(std::clamp(static_cast<int>(type(i)), 0, 2))};
    return nodes;
}

std::vector<Arc> arcsOf(vtkDataSet *data)
{
    std::vector<Arc> arcs(data->GetNumberOfCells());
    if (arcs.empty())
        return arcs;
    vtkFieldData *fields = data->GetCellData();
    const auto id = readerOf(fields, "ArcId"), branch = readerOf(fields, "BranchId"),
               volume = readerOf(fields, "Volume"), persistence = readerOf(fields, "Persistence");
    vtkNew<vtkIdList> ends;
    for (vtkIdType i = 0; i < data->GetNumberOfCells(); i++) {
        data->GetCellPoints(i, ends);
        arcs[i] = {static_cast<int>(ends->GetId(0)),
                   static_cast<int>(ends->GetId(1)),
                   static_cast<int>(id(i)),
                   static_cast<int>(branch(i)),
                   volume(i),
                   persistence(i)};
    }
    return arcs;
}

vtkSmartPointer<vtkDataObject> fetchLargestBranches(vtkSMSourceProxy *tree)
{
    const Source largest = hiddenFilter("Threshold", tree, 1);
    vtkSMPropertyHelper(largest, "SelectInputScalars")
        .SetInputArrayToProcess(vtkDataObject::CELL, "BranchId");
    vtkSMPropertyHelper(largest, "LowerThreshold").Set(0);
    vtkSMPropertyHelper(largest, "UpperThreshold").Set(BranchLimit - 1);
    run(largest);
    return fetch(largest, 0);
}

// Fills the histogram's bins, which are already laid out.
void count(vtkSMSourceProxy *source, unsigned port, int association, const char *name, Histogram &histogram)
{
    const Source counter = hiddenFilter("ExtractHistogram", source, port);
    const double range[] = {histogram.Low, histogram.High};
    vtkSMPropertyHelper(counter, "SelectInputArray").SetInputArrayToProcess(association, name);
    vtkSMPropertyHelper(counter, "BinCount").Set(static_cast<int>(histogram.Counts.size()));
    vtkSMPropertyHelper(counter, "UseCustomBinRanges").Set(1);
    vtkSMPropertyHelper(counter, "CustomBinRanges").Set(range, 2);
    run(counter);
    const vtkSmartPointer<vtkDataObject> fetched = fetch(counter, 0);
    auto *table = vtkTable::SafeDownCast(fetched);
    vtkDataArray *counts = table ? table->GetRowData()->GetArray("bin_values") : nullptr;
    histogram.Counts.resize(counts ? counts->GetNumberOfTuples() : 0);
    for (size_t bin = 0; bin < histogram.Counts.size(); bin++)
        histogram.Counts[bin] = counts->GetComponent(static_cast<vtkIdType>(bin), 0);
}

// Integers get bins of a whole width, or some would hold one value more than their neighbours.
Histogram emptyHistogram(vtkPVArrayInformation *array, int mostBins)
{
    const double *range = array->GetComponentFiniteRange(0);
    if (!(range[0] <= range[1] && std::isfinite(range[1] - range[0])))
        return {};
    Histogram bins{range[0], range[1], std::vector<double>(mostBins)};
    if (array->GetDataType() != VTK_FLOAT && array->GetDataType() != VTK_DOUBLE) {
        const double values = range[1] - range[0] + 1, width = std::ceil(values / mostBins);
        const double used = std::ceil(values / width);
        bins = {range[0] - 0.5, range[0] - 0.5 + used * width,
                std::vector<double>(static_cast<size_t>(used))};
    }
    return bins.Low < bins.High ? bins : Histogram();
}

} // namespace

bool isFilter(pqPipelineSource *source, const char *xmlName)
{
    return source && qstrcmp(source->getProxy()->GetXMLName(), xmlName) == 0;
}

bool isInIsolithMenu(pqPipelineSource *source)
{
    vtkPVXMLElement *hints = source->getHints();
    vtkPVXMLElement *menu = hints ? hints->FindNestedElementByName("ShowInMenu") : nullptr;
    return menu && qstrcmp(menu->GetAttribute("category"), "Isolith") == 0;
}

bool isSolid(pqOutputPort *port)
{
    vtkPVDataInformation *data = port->getDataInformation();
    const double *box = data->GetBounds();
    return !data->DataSetTypeIsA(VTK_POLY_DATA) && box[0] < box[1] && box[2] < box[3] && box[4] < box[5];
}

bool isRestoring()
{
    pqApplicationCore *core = pqApplicationCore::instance();
    const pqUndoStack *history = core->getUndoStack();
    return core->isLoadingState() || (history && (history->getInUndo() || history->getInRedo()));
}

std::shared_ptr<Tree> fetchTree(pqPipelineSource *contourTree)
{
    SCOPED_UNDO_EXCLUDE();
    vtkSMSourceProxy *source = contourTree->getSourceProxy();
    source->UpdatePipeline();
    vtkPVArrayInformation *ids =
        source->GetDataInformation(1)->GetArrayInformation("BranchId", vtkDataObject::CELL);
    const int branches = ids ? static_cast<int>(std::max(ids->GetComponentRange(0)[1] + 1, 0.0)) : 0;
    const vtkSmartPointer<vtkDataObject> data =
        branches > BranchLimit ? fetchLargestBranches(source) : fetch(source, 1);
    vtkDataSet *block = onlyBlockOf(data);
    if (!block)
        throw std::runtime_error("The tree is empty. If its input is not, View > Output Messages says why.");
    return std::make_shared<Tree>(nodesOf(block), arcsOf(block), branches);
}

ArrayChoice scalarsOf(pqPipelineSource *contourTree)
{
    const vtkSMPropertyHelper property(contourTree->getProxy(), "SelectInputScalars");
    ArrayChoice named{property.GetInputArrayAssociation(), property.GetInputArrayNameToProcess()};
    const pqOutputPort *input = inputOf(contourTree);
    if (!named.Name.isEmpty() || !input)
        return named;
    vtkPVDataInformation *data = input->getDataInformation();
    for (int association : {vtkDataObject::POINT, vtkDataObject::CELL})
        if (auto *active = data->GetAttributeInformation(association)
                               ->GetAttributeInformation(vtkDataSetAttributes::SCALARS))
            return {association, active->GetName()};
    // Of several arrays, the filter takes the first, but ParaView does not tell their order.
    std::vector<ArrayChoice> candidates;
    for (int association : {vtkDataObject::POINT, vtkDataObject::CELL}) {
        vtkPVDataSetAttributesInformation *arrays = data->GetAttributeInformation(association);
        for (int i = 0; i < arrays->GetNumberOfArrays(); i++)
            if (arrays->GetArrayInformation(i)->GetNumberOfComponents() == 1)
                candidates.push_back({association, arrays->GetArrayInformation(i)->GetName()});
        if (!candidates.empty())
            break;
    }
    return candidates.size() == 1 ? candidates.front() : named;
}

pqOutputPort *inputOf(pqPipelineSource *source)
{
    const auto *filter = qobject_cast<pqPipelineFilter *>(source);
    return filter ? filter->getAnyInput() : nullptr;
}

Histogram fetchHistogram(pqOutputPort *port, const ArrayChoice &scalars)
{
    SCOPED_UNDO_EXCLUDE();
    vtkPVArrayInformation *array =
        port->getDataInformation()->GetArrayInformation(scalars.Name, scalars.Association);
    Histogram histogram = array ? emptyHistogram(array, HistogramBins) : Histogram();
    if (!histogram.Counts.empty())
        count(port->getSourceProxy(), port->getPortNumber(), scalars.Association, scalars.Name, histogram);
    return histogram;
}

double fetchMagnitudeQuantile(pqOutputPort *port, int association, const char *arrayName, double share)
{
    SCOPED_UNDO_EXCLUDE();
    constexpr int HalfBins = 4096, EnoughBins = 16, MostRounds = 4;
    const double *range =
        port->getDataInformation()->GetArrayInformation(arrayName, association)->GetComponentFiniteRange(0);
    double limit = std::max(-range[0], range[1]), wanted = -1;
    // Outliers may be so far out that all else falls into a few bins. Then those are counted again.
    for (int round = 0, used = 0; round < MostRounds && used < EnoughBins && limit > 0; round++) {
        Histogram bins{-limit, limit, std::vector<double>(size_t{2} * HalfBins)};
        count(port->getSourceProxy(), port->getPortNumber(), association, arrayName, bins);
        if (bins.Counts.empty())
            break;
        if (wanted < 0)
            wanted = share * std::accumulate(bins.Counts.begin(), bins.Counts.end(), 0.0);
        used = 0;
        for (double inside = 0; used < HalfBins && inside < wanted; used++)
            inside += bins.Counts[HalfBins + used] + bins.Counts[HalfBins - 1 - used];
        // Where most values are zero, as on a flat part, the others set the range.
        if (used <= 1 && round == MostRounds - 1)
            return std::max(-range[0], range[1]);
        limit *= static_cast<double>(used) / HalfBins;
    }
    return limit;
}

std::vector<int> fetchSelectedIds(pqOutputPort *port, vtkSMSourceProxy *selection, const char *arrayName)
{
    SCOPED_UNDO_EXCLUDE();
    if (!port->getDataInformation()->GetArrayInformation(arrayName, vtkDataObject::CELL))
        return {};
    const Source picked = hiddenFilter("ExtractSelection", port->getSourceProxy(), port->getPortNumber());
    vtkSMPropertyHelper(picked, "Selection").Set(selection);
    run(picked);
    vtkPVArrayInformation *ids =
        picked->GetDataInformation()->GetArrayInformation(arrayName, vtkDataObject::CELL);
    const double *range = ids ? ids->GetComponentRange(0) : nullptr;
    if (!range || !(range[0] >= 0 && range[0] <= range[1] && range[1] < INT32_MAX) ||
        range[1] - range[0] >= MostSelectedIds)
        return {};
    const int first = static_cast<int>(range[0]), span = static_cast<int>(range[1]) - first + 1;
    if (span == 1)
        return {first};
    Histogram cells{first - 0.5, first + span - 0.5, std::vector<double>(span)};
    count(picked, 0, vtkDataObject::CELL, arrayName, cells);
    std::vector<int> present;
    for (int bin = 0; bin < static_cast<int>(cells.Counts.size()); bin++)
        if (cells.Counts[bin] > 0)
            present.push_back(first + bin);
    return present;
}

} // namespace isolith
