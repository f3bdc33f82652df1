#include "vtkContourTreeWriter.h"

#include "common/Output.h"
#include "tree/StoredTree.h"

#include <isolith/tree_file.h>

#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

vtkStandardNewMacro(vtkContourTreeWriter);

namespace
{

using isolith::Error;

bool IsTreePort(vtkDataSet *data)
{
    return vtkPolyData::SafeDownCast(data) && data->GetPointData()->GetArray("VertexId");
}

// The Tree port has measures that the segmentation's field data lack, so it is preferred where it is at hand.
vtkDataSet *TreePortBeside(vtkDataSet *segmentation, vtkAlgorithm *consumer)
{
    vtkAlgorithm *source = consumer->GetInputAlgorithm();
    while (source->IsA("vtkPVPostFilter"))
        source = source->GetInputAlgorithm();
    auto *tree =
        source->IsA("vtkContourTree") ? vtkDataSet::SafeDownCast(source->GetOutputDataObject(1)) : nullptr;
    return IsTreePort(segmentation) || !IsTreePort(tree) ? segmentation : tree;
}

// A table, with the copies that it points to.
class Table : public iso_tree_table
{
public:
    explicit Table(vtkPolyData *tree) : iso_tree_table()
    {
        if (tree->GetNumberOfPoints() > VTK_INT_MAX || tree->GetNumberOfCells() > VTK_INT_MAX)
            throw Error("The tree has more than 2^31 nodes. Simplify it.");
        this->node_count = static_cast<int32_t>(tree->GetNumberOfPoints());
        this->arc_count = static_cast<int32_t>(tree->GetNumberOfCells());
        this->ReadArcs(tree);
        vtkDataSetAttributes *nodes = tree->GetPointData(), *arcs = tree->GetCellData();
        this->Copy(this->node_positions, tree->GetPoints()->GetData(), 3 * int64_t{this->node_count});
        this->Copy(this->node_vertices, nodes->GetArray("VertexId"), this->node_count);
        this->Copy(this->node_values, nodes->GetArray("Value"), this->node_count);
        this->Copy(this->node_types, nodes->GetArray("NodeType"), this->node_count);
        this->Copy(this->arc_branches, arcs->GetArray("BranchId"), this->arc_count);
        this->Copy(this->arc_persistences, arcs->GetArray("Persistence"), this->arc_count);
        this->Copy(this->arc_volumes, arcs->GetArray("Volume"), this->arc_count);
        this->Copy(this->arc_regular_vertices, arcs->GetArray("RegularVertices"), this->arc_count);
    }

    Table(const iso_stored_tree &stored, const iso_field &field, isolith::Run &run) : iso_tree_table()
    {
        this->node_count = stored.node_count;
        this->arc_count = stored.arc_count;
        this->node_vertices = stored.node_vertices;
        this->node_values = stored.node_values;
        this->node_types = stored.node_types;
        this->arc_nodes = stored.arc_nodes;
        iso_simplified_tree view{};
        view.node_count = stored.node_count;
        view.arc_count = stored.arc_count;
        view.node_vertices = const_cast<int64_t *>(stored.node_vertices);
        view.arc_nodes = const_cast<int32_t *>(stored.arc_nodes);
        std::copy_n(stored.header, ISO_STORED_HEADER_SIZE, view.header);
        auto *positions = this->NewColumn<double>(3 * int64_t{stored.node_count});
        run.Check(iso_simplified_tree_positions(&view, &field, run.Context(), positions));
        this->node_positions = positions;
    }

private:
    template <typename T> T *NewColumn(int64_t count)
    {
        const isolith::Array<T> array = isolith::NewArray<T>(nullptr, count);
        this->Columns.emplace_back(array);
        return array->GetPointer(0);
    }

    template <typename T> void Copy(const T *&column, vtkDataArray *array, int64_t count)
    {
        if (!array)
            return;
        if (array->GetNumberOfValues() != count)
            throw Error(std::string("The array '") + array->GetName() +
                        "' does not fit the tree. Save it unfiltered.");
        const isolith::Array<T> copy = isolith::NewArray<T>(nullptr, count);
        copy->DeepCopy(array);
        this->Columns.emplace_back(copy);
        column = copy->GetPointer(0);
    }

    void ReadArcs(vtkPolyData *tree)
    {
        auto *ends = this->NewColumn<int32_t>(2 * int64_t{this->arc_count});
        vtkNew<vtkIdList> line;
        for (vtkIdType arc = 0; arc < this->arc_count; arc++) {
            tree->GetCellPoints(arc, line);
            if (line->GetNumberOfIds() != 2)
                throw Error("Cell " + std::to_string(arc) +
                            " is no line of two points. Save the tree unfiltered.");
            std::copy_n(line->begin(), 2, ends + 2 * arc);
        }
        this->arc_nodes = ends;
    }

    std::vector<vtkSmartPointer<vtkDataArray>> Columns;
};

} // namespace

void vtkContourTreeWriter::WriteContent(vtkDataSet *input, const iso_sink &sink, isolith::Run &run)
{
    const auto write = [&](const Table &table) {
        run.Check(iso_cts_write(&table, this->WriteAppendix, &sink, run.Context()));
    };
    vtkDataSet *data = TreePortBeside(input, this);
    if (data->GetNumberOfPoints() == 0)
        throw Error("The input is empty. Save an output of ContourTree.");
    if (IsTreePort(data))
        return write(Table(vtkPolyData::SafeDownCast(data)));
    isolith::TreeInput segmentation;
    segmentation.Update(run, this, data);
    if (!segmentation.Tree())
        throw Error("The input holds no contour tree. Save an output of ContourTree.");
    write(Table(*segmentation.Tree(), segmentation.Field(), run));
}
