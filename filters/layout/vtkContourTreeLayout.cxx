#include "vtkContourTreeLayout.h"

#include "common/Output.h"
#include "common/Ports.h"
#include "common/Run.h"
#include "parallel/Ranks.h"

#include <isolith/layout.h>

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>

#include <cmath>
#include <vector>

vtkStandardNewMacro(vtkContourTreeLayout);

namespace
{

const char *const NotATree = "The input is no tree: that has a point array Value, and a two-point line for "
                             "each arc. Use the Tree port of ContourTree, OutputPort(tree, 1).";

// Empty where the array is missing.
std::vector<double> NumbersOf(vtkFieldData *fields, const char *name, vtkIdType count)
{
    vtkDataArray *array = fields->GetArray(name);
    if (!array || array->GetNumberOfComponents() != 1 || array->GetNumberOfTuples() != count)
        return {};
    std::vector<double> numbers(count);
    for (vtkIdType i = 0; i < count; i++)
        numbers[i] = array->GetComponent(i, 0);
    return numbers;
}

struct PlainTree {
    std::vector<double> Values, Volumes;
    std::vector<int32_t> Ends, Branches;

    explicit PlainTree(vtkDataSet *input)
    {
        const vtkIdType arcs = input->GetNumberOfCells();
        if (std::max(arcs, input->GetNumberOfPoints()) > INT32_MAX / 2)
            throw isolith::Error("The input is too large to draw. Lower ContourTree's MaximumBranches.");
        this->Values = NumbersOf(input->GetPointData(), "Value", input->GetNumberOfPoints());
        if (this->Values.empty())
            throw isolith::Error(NotATree);
        vtkNew<vtkIdList> ends;
        for (vtkIdType arc = 0; arc < arcs; arc++) {
            input->GetCellPoints(arc, ends);
            if (ends->GetNumberOfIds() != 2)
                throw isolith::Error(NotATree);
            for (vtkIdType node : *ends.Get())
                this->Ends.push_back(static_cast<int32_t>(node));
        }
        this->Volumes = NumbersOf(input->GetCellData(), "Volume", arcs);
        for (double branch : NumbersOf(input->GetCellData(), "BranchId", arcs))
            this->Branches.push_back(branch >= 0 && branch < INT32_MAX ? static_cast<int32_t>(branch)
                                                                       : INT32_MAX);
    }

    iso_layout_tree View() const
    {
        return {static_cast<int32_t>(this->Values.size()),
                static_cast<int32_t>(this->Ends.size() / 2),
                this->Values.data(),
                this->Ends.data(),
                this->Branches.empty() ? nullptr : this->Branches.data(),
                this->Volumes.empty() ? nullptr : this->Volumes.data()};
    }
};

// Turns a layout into points and cells that carry the input's arrays.
class Drawing
{
public:
    Drawing(vtkDataSet *input, const iso_layout_tree &tree, const iso_layout &layout, double aspectRatio,
            vtkPolyData *output)
        : Input(input), Tree(tree), Layout(layout), Output(output)
    {
        const auto [lowest, highest] = std::minmax_element(layout.node_y, layout.node_y + tree.node_count);
        const double height = *highest - *lowest;
        this->Width = std::min(aspectRatio * (height > 0 ? height : 1), VTK_DOUBLE_MAX);
        this->Points->SetDataTypeToDouble();
        output->SetPoints(this->Points);
        output->GetPointData()->CopyAllocate(input->GetPointData());
        output->GetCellData()->CopyAllocate(input->GetCellData());
        for (int32_t node = 0; node < tree.node_count; node++)
            this->AddPoint(layout.node_x[node], node);
    }

    void AddLines()
    {
        vtkNew<vtkCellArray> lines;
        for (vtkIdType arc = 0; arc < this->Tree.arc_count; arc++) {
            const int32_t *ends = &this->Tree.ends[2 * arc];
            vtkIdType path[4] = {ends[0]}, length = 1;
            for (int32_t node : {ends[0], ends[1]})
                if (this->Layout.node_x[node] != this->Layout.arc_x[arc])
                    path[length++] = this->AddPoint(this->Layout.arc_x[arc], node);
            path[length++] = ends[1];
            lines->InsertNextCell(length, path);
            this->Output->GetCellData()->CopyData(this->Input->GetCellData(), arc, arc);
        }
        this->Output->SetLines(lines);
    }

    void AddRibbons()
    {
        vtkNew<vtkCellArray> quads;
        for (vtkIdType arc = 0; arc < this->Tree.arc_count; arc++) {
            const int32_t low = this->Tree.ends[2 * arc], high = this->Tree.ends[2 * arc + 1];
            const double x = this->Layout.arc_x[arc], half = this->Layout.arc_width[arc] / 2;
            quads->InsertNextCell({this->AddPoint(x - half, low), this->AddPoint(x + half, low),
                                   this->AddPoint(x + half, high), this->AddPoint(x - half, high)});
            this->Output->GetCellData()->CopyData(this->Input->GetCellData(), arc,
                                                  this->Tree.arc_count + arc);
        }
        this->Output->SetPolys(quads);
        const double scale = this->Layout.width_scale * this->Width;
        this->Output->GetFieldData()->AddArray(isolith::CopyArray("WidthScale", &scale, 1));
    }

private:
    vtkIdType AddPoint(double x, int32_t node)
    {
        const vtkIdType point = this->Points->InsertNextPoint(x * this->Width, this->Layout.node_y[node], 0);
        this->Output->GetPointData()->CopyData(this->Input->GetPointData(), node, point);
        return point;
    }

    vtkDataSet *Input;
    const iso_layout_tree &Tree;
    const iso_layout &Layout;
    vtkPolyData *Output;
    vtkNew<vtkPoints> Points;
    double Width;
};

} // namespace

vtkContourTreeLayout::vtkContourTreeLayout()
{
    isolith::RunAcrossRanks(this);
}

int vtkContourTreeLayout::FillInputPortInformation(int port, vtkInformation *info)
{
    return isolith::AcceptAnyType(port, info);
}

int vtkContourTreeLayout::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        vtkDataSet *input = isolith::DataSetIn(inputs[0]);
        if (input->GetNumberOfPoints() == 0)
            return;
        if (!(this->AspectRatio > 0 && std::isfinite(this->AspectRatio)))
            throw isolith::Error("AspectRatio is not a positive number. Set it to 1 for a square drawing.");
        if (this->Style != LINES && this->Style != RIBBONS)
            throw isolith::Error("There is no such Style. Choose Lines or Ribbons.");
        const PlainTree plain(input);
        const iso_layout_tree tree = plain.View();
        const iso_layout_options options{static_cast<iso_layout_style>(this->Style), this->WidthExponent};
        iso_layout layout{};
        const isolith::Owned<iso_layout, iso_layout_free> owner(&layout);
        run.Check(iso_layout_build(&tree, &options, run.Context(), &layout));

        Drawing drawing(input, tree, layout, this->AspectRatio, vtkPolyData::GetData(outputs));
        drawing.AddLines();
        if (this->Style == RIBBONS)
            drawing.AddRibbons();
    });
}

void vtkContourTreeLayout::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "Style: " << this->Style << "\n"
       << indent << "WidthExponent: " << this->WidthExponent << "\n"
       << indent << "AspectRatio: " << this->AspectRatio << "\n";
}
