#include "tree/TreeOutput.h"

#include "common/Output.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>

#include <numeric>

namespace isolith
{
namespace
{

void AddArcArrays(iso_simplified_tree &tree, vtkCellData *data)
{
    const vtkIdType arcs = tree.arc_count;
    const Array<int32_t> ids = NewArray<int32_t>("ArcId", arcs);
    std::iota(ids->GetPointer(0), ids->GetPointer(0) + arcs, 0);
    data->AddArray(ids);
    data->SetScalars(AdoptArray("BranchId", tree.arc_branches, arcs));
    for (const vtkIdType end : {0, 1}) {
        const Array<double> values = NewArray<double>(end ? "HighValue" : "LowValue", arcs);
        double *value = values->GetPointer(0);
        for (vtkIdType arc = 0; arc < arcs; arc++)
            value[arc] = tree.node_values[tree.arc_nodes[2 * arc + end]];
        data->AddArray(values);
    }
    data->AddArray(AdoptArray("Persistence", tree.arc_persistences, arcs));
    data->AddArray(AdoptArray("Volume", tree.arc_volumes, arcs));
    data->AddArray(AdoptArray("RegularVertices", tree.arc_regular_vertices, arcs));
}

// An array of that name makes way, unless it is the tree's own field, which the contours need.
void AddSampleArray(vtkDataSet *segmentation, std::string name, int32_t *&block, const char *scalarsName)
{
    if (scalarsName && name == scalarsName)
        name = "Tree" + name;
    segmentation->GetPointData()->AddArray(
        AdoptArray(name.c_str(), block, segmentation->GetNumberOfPoints()));
}

} // namespace

vtkSmartPointer<vtkDataArray> Alias(const char *name, vtkDataArray *array)
{
    auto alias = vtkSmartPointer<vtkDataArray>::Take(array->NewInstance());
    alias->ShallowCopy(array);
    alias->SetName(name);
    return alias;
}

StoredArrays TakeStoredArrays(iso_simplified_tree &tree)
{
    const vtkIdType nodes = tree.node_count, arcs = tree.arc_count;
    return {CopyArray("", tree.header, ISO_STORED_HEADER_SIZE),
            AdoptArray("", tree.node_vertices, nodes),
            AdoptArray("", tree.node_values, nodes),
            AdoptArray("", tree.node_types, nodes),
            AdoptArray("", tree.arc_nodes, 2 * arcs),
            AdoptArray("", tree.seed_offsets, arcs + 1),
            AdoptArray("", tree.seeds, 2 * vtkIdType{tree.seed_count})};
}

const char *ShowField(vtkDataSet *segmentation, vtkDataArray *values, bool averaged)
{
    vtkPointData *data = segmentation->GetPointData();
    if (averaged) {
        std::string name = values->GetName() ? values->GetName() : "Scalars";
        while (data->HasArray(name.c_str()))
            name += "AtPoints";
        data->AddArray(Alias(name.c_str(), values));
        values = data->GetArray(name.c_str());
    }
    if (values->GetName())
        data->SetActiveScalars(values->GetName());
    return values->GetName();
}

void WriteTreeOutputs(iso_simplified_tree &tree, vtkDataArray *positions, const char *scalarsName,
                      vtkDataSet *segmentation, vtkPolyData *drawing)
{
    AddSampleArray(segmentation, "ArcId", tree.sample_arcs, scalarsName);
    AddSampleArray(segmentation, "BranchId", tree.sample_branches, scalarsName);
    if (drawing)
        AddArcArrays(tree, drawing->GetCellData());
    const StoredArrays stored = TakeStoredArrays(tree);
    WriteStoredTree(segmentation->GetFieldData(), stored, scalarsName);
    if (!drawing)
        return;
    RemoveStoredTree(drawing->GetFieldData());
    drawing->SetPoints(PointsOf(positions));
    drawing->SetLines(CellsOf(Alias("", stored[ISO_STORED_ARC_NODES]), 2));
    drawing->GetPointData()->AddArray(Alias("VertexId", stored[ISO_STORED_NODE_VERTICES]));
    drawing->GetPointData()->AddArray(Alias("Value", stored[ISO_STORED_NODE_VALUES]));
    drawing->GetPointData()->AddArray(Alias("NodeType", stored[ISO_STORED_NODE_TYPES]));
}

} // namespace isolith
