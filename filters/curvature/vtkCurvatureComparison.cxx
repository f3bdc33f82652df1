#include "vtkCurvatureComparison.h"

#include "common/Ports.h"
#include "common/Run.h"
#include "curvature/CurvatureArrays.h"
#include "parallel/Ranks.h"

#include <isolith/curvature_comparison.h>

#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStaticPointLocator.h>
#include <vtkStringArray.h>
#include <vtkTable.h>

#include <array>
#include <cmath>

vtkStandardNewMacro(vtkCurvatureComparison);

namespace
{

using namespace isolith;

std::array<double, 3> PointOf(vtkDataSet *data, vtkIdType id)
{
    std::array<double, 3> point{};
    data->GetPoint(id, point.data());
    return point;
}

bool IsFinite(const std::array<double, 3> &point)
{
    return std::isfinite(point[0] + point[1] + point[2]);
}

// Empty if the points are the same, in the same order.
std::vector<int64_t> MatchPoints(Run &run, vtkDataSet *input, vtkDataSet *reference)
{
    const vtkIdType count = input->GetNumberOfPoints();
    bool same = count == reference->GetNumberOfPoints();
    for (vtkIdType id = 0; same && id < count; id++)
        same = PointOf(input, id) == PointOf(reference, id) || !IsFinite(PointOf(input, id));
    if (same)
        return {};
    for (vtkDataSet *data : {input, reference})
        for (vtkIdType id = 0; id < data->GetNumberOfPoints(); id++)
            if (!IsFinite(PointOf(data, id)))
                throw Error(
                    "A point has a coordinate that is not finite. Remove it, for example with Clean.");
    vtkNew<vtkStaticPointLocator> locator;
    locator->SetDataSet(reference);
    locator->BuildLocator();
    std::vector<int64_t> matches(count);
    for (vtkIdType id = 0; id < count; id++) {
        if (id % 256 == 0)
            run.Progress(static_cast<double>(id) / static_cast<double>(count));
        matches[id] = locator->FindClosestPoint(PointOf(input, id).data());
    }
    return matches;
}

// The names of the table's rows, and of the point arrays, in the order of iso_difference.
constexpr std::array Names{"MaximumCurvatureDifference",
                           "MinimumCurvatureDifference",
                           "MeanCurvatureDifference",
                           "GaussianCurvatureDifference",
                           "DirectionAngle",
                           "NormalAngle"};

void FillTable(const std::vector<iso_difference_summary> &summaries, vtkTable *table)
{
    const auto rows = static_cast<vtkIdType>(summaries.size());
    vtkNew<vtkStringArray> names;
    names->SetName("Quantity");
    for (vtkIdType row = 0; row < rows; row++)
        names->InsertNextValue(Names[row]);
    table->AddColumn(names);
    const auto add = [&](const char *name, auto member) {
        const auto column = NewArray<std::decay_t<decltype(summaries[0].*member)>>(name, rows);
        for (vtkIdType row = 0; row < rows; row++)
            column->SetValue(row, summaries[row].*member);
        table->AddColumn(column);
    };
    add("Points", &iso_difference_summary::count);
    add("Mean", &iso_difference_summary::mean);
    add("RMS", &iso_difference_summary::rms);
    add("Minimum", &iso_difference_summary::minimum);
    add("Maximum", &iso_difference_summary::maximum);
    add("RelativeRMS", &iso_difference_summary::relative_rms);
}

} // namespace

vtkCurvatureComparison::vtkCurvatureComparison()
{
    this->SetNumberOfInputPorts(2);
    this->SetNumberOfOutputPorts(2);
    RunAcrossRanks(this, {true, {}});
}

int vtkCurvatureComparison::FillInputPortInformation(int port, vtkInformation *info)
{
    return AcceptAnyType(port, info);
}

int vtkCurvatureComparison::FillOutputPortInformation(int port, vtkInformation *info)
{
    info->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkDataSet" : "vtkTable");
    return 1;
}

int vtkCurvatureComparison::RequestDataObject(vtkInformation *, vtkInformationVector **inputs,
                                              vtkInformationVector *outputs)
{
    return MakeFirstOutputLikeInput(inputs, outputs);
}

int vtkCurvatureComparison::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                        vtkInformationVector *outputs)
{
    return Execute(this, outputs, [&](Run &run) {
        vtkDataSet *input = DataSetIn(inputs[0]), *reference = vtkDataSet::GetData(inputs[1]);
        if (input->GetNumberOfPoints() == 0)
            return;
        if (!reference || reference->GetNumberOfPoints() == 0)
            throw Error("The Reference is missing, empty or made of blocks. Connect one data set with "
                        "curvature arrays.");
        const bool directions = input->GetPointData()->HasArray("MaximumDirection") &&
                                reference->GetPointData()->HasArray("MaximumDirection");
        const CurvatureInput ours(input, "Input", directions), theirs(reference, "Reference", directions);
        const std::vector<int64_t> matches = MatchPoints(run, input, reference);
        vtkDataSet *output = vtkDataSet::GetData(outputs, 0);
        output->ShallowCopy(input);
        std::vector<iso_difference_summary> summaries(directions ? Names.size()
                                                                 : size_t{ISO_DIRECTION_ANGLE});
        for (size_t kind = 0; kind < summaries.size(); kind++) {
            const Array<float> differences = NewArray<float>(Names[kind], input->GetNumberOfPoints());
            run.Check(iso_compare_curvature(ours.View(), theirs.View(),
                                            matches.empty() ? nullptr : matches.data(),
                                            static_cast<iso_difference>(kind), run.Context(),
                                            differences->GetPointer(0), &summaries[kind]));
            output->GetPointData()->AddArray(differences);
        }
        output->GetPointData()->SetActiveScalars(Names[ISO_MEAN_DIFFERENCE]);
        FillTable(summaries, vtkTable::GetData(outputs, 1));
    });
}
