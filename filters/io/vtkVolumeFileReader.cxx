#include "vtkVolumeFileReader.h"

#include "common/Output.h"
#include "io/VolumeFile.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>

#include <array>
#include <cmath>
#include <exception>

using isolith::Error;
using isolith::VolumeFile;
using Pipeline = vtkStreamingDemandDrivenPipeline;
using Extent = std::array<int, 6>;

// ParaView asks for the header again and again, so its messages wait until the data are read.
struct vtkVolumeFileReader::Opened {
    std::unique_ptr<VolumeFile> File;
    Extent Whole{0, -1, 0, -1, 0, -1};
    std::exception_ptr Failure;
    std::string Warnings;
};

namespace
{

Extent WholeExtent(const iso_grid &grid, const int range[2])
{
    const int64_t count = grid.size[2];
    const int64_t first = range[0] < 0 ? count + range[0] : range[0];
    const int64_t last = range[1] < 0 ? count + range[1] : std::min<int64_t>(range[1], count - 1);
    if (first < 0 || first > last)
        throw Error("SliceRange selects none of its " + std::to_string(count) +
                    " slices. Set it to 0, -1 to read them all.");
    return {0,
            static_cast<int>(grid.size[0] - 1),
            0,
            static_cast<int>(grid.size[1] - 1),
            static_cast<int>(first),
            static_cast<int>(last)};
}

struct ImageAxes {
    double Spacing[3], Direction[9];

    explicit ImageAxes(const iso_grid &grid)
    {
        for (int axis = 0; axis < 3; axis++) {
            const double *step = grid.step[axis];
            this->Spacing[axis] = std::hypot(step[0], step[1], step[2]);
            for (int row = 0; row < 3; row++)
                this->Direction[3 * row + axis] = step[row] / this->Spacing[axis] + 0.0;
        }
    }
};

void Describe(const VolumeFile &file, vtkInformation *output)
{
    vtkDataObject::SetPointDataActiveScalarInfo(output, isolith::VtkTypeOf(file.Type), file.Components);
    if (file.OnGrid) {
        const ImageAxes axes(file.Grid);
        output->Set(vtkDataObject::ORIGIN(), file.Grid.origin, 3);
        output->Set(vtkDataObject::SPACING(), axes.Spacing, 3);
        output->Set(vtkDataObject::DIRECTION(), axes.Direction, 9);
    }
    if (file.TimeSteps > 1) {
        std::vector<double> times(file.TimeSteps);
        for (size_t step = 0; step < times.size(); step++)
            times[step] = file.FirstTime + static_cast<double>(step) * file.TimeSpacing;
        const double range[2] = {times.front(), times.back()};
        output->Set(Pipeline::TIME_STEPS(), times.data(), static_cast<int>(times.size()));
        output->Set(Pipeline::TIME_RANGE(), range, 2);
    }
}

int64_t RequestedTimeStep(const VolumeFile &file, vtkInformation *request)
{
    if (!request->Has(Pipeline::UPDATE_TIME_STEP()))
        return 0;
    const double step = (request->Get(Pipeline::UPDATE_TIME_STEP()) - file.FirstTime) / file.TimeSpacing;
    return std::llround(std::fmin(std::fmax(step, 0), static_cast<double>(file.TimeSteps - 1)));
}

void ReadRequested(VolumeFile &file, Extent extent, vtkInformation *request, isolith::Run &run)
{
    const int *wanted = request->Get(Pipeline::UPDATE_EXTENT());
    iso_volume_part box{};
    for (size_t axis = 0; axis < 3; axis++) {
        int &low = extent[2 * axis], &high = extent[2 * axis + 1];
        low = wanted ? std::max(low, wanted[2 * axis]) : low;
        high = wanted ? std::min(high, wanted[2 * axis + 1]) : high;
        if (high < low)
            return;
        box.first[axis] = low;
        box.size[axis] = high - low + 1;
    }
    const int64_t step = RequestedTimeStep(file, request);
    const vtkSmartPointer<vtkDataArray> values = file.ReadValues(box, step, run);
    values->SetName("Values");

    vtkDataSet *output = vtkDataSet::GetData(request);
    if (auto *image = vtkImageData::SafeDownCast(output)) {
        const ImageAxes axes(file.Grid);
        image->SetExtent(extent.data());
        image->SetOrigin(file.Grid.origin);
        image->SetSpacing(axes.Spacing);
        image->SetDirectionMatrix(axes.Direction);
    } else if (auto *grid = vtkStructuredGrid::SafeDownCast(output)) {
        grid->SetExtent(extent.data());
        grid->SetPoints(isolith::PointsOf(file.ReadPoints(box, run)));
    }
    output->GetPointData()->SetScalars(values);
    if (file.TimeSteps > 1)
        output->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(),
                                      file.FirstTime + static_cast<double>(step) * file.TimeSpacing);
}

} // namespace

vtkVolumeFileReader::vtkVolumeFileReader()
{
    this->SetNumberOfInputPorts(0);
}

vtkVolumeFileReader::~vtkVolumeFileReader()
{
    delete[] this->FileName;
}

void vtkVolumeFileReader::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "FileName: " << (this->FileName ? this->FileName : "(none)") << "\n";
    os << indent << "SliceRange: " << this->SliceRange[0] << " " << this->SliceRange[1] << "\n";
}

void vtkVolumeFileReader::OpenQuietly()
{
    constexpr int64_t mostTimeSteps = 1 << 20;
    this->Current = std::make_unique<Opened>();
    // VTK forgets an earlier abort only when it asks for the data.
    this->AbortExecute = 0;
    try {
        if (!this->FileName || !*this->FileName)
            throw Error("There is no file name. Set FileName.");
        isolith::Run run(this);
        std::unique_ptr<VolumeFile> file = this->Open(run);
        if (file->TimeSteps > mostTimeSteps)
            throw Error("It has " + std::to_string(file->TimeSteps) + " time steps, and the limit is " +
                        std::to_string(mostTimeSteps) + ". Split it.");
        this->Current->Whole = WholeExtent(file->Grid, this->SliceRange);
        this->Current->File = std::move(file);
        this->Current->Warnings = run.Context()->warning;
    } catch (const std::exception &) {
        this->Current->Failure = std::current_exception();
    }
}

int vtkVolumeFileReader::RequestDataObject(vtkInformation *, vtkInformationVector **,
                                           vtkInformationVector *outputs)
{
    this->OpenQuietly();
    vtkInformation *output = outputs->GetInformationObject(0);
    vtkSmartPointer<vtkDataObject> data = vtkSmartPointer<vtkImageData>::New();
    if (this->Current->File && !this->Current->File->OnGrid)
        data = vtkSmartPointer<vtkStructuredGrid>::New();
    vtkDataObject *present = vtkDataObject::GetData(output);
    if (!present || !present->IsA(data->GetClassName()))
        output->Set(vtkDataObject::DATA_OBJECT(), data);
    return 1;
}

int vtkVolumeFileReader::RequestInformation(vtkInformation *, vtkInformationVector **,
                                            vtkInformationVector *outputs)
{
    vtkInformation *output = outputs->GetInformationObject(0);
    output->Set(Pipeline::WHOLE_EXTENT(), this->Current->Whole.data(), 6);
    output->Set(vtkAlgorithm::CAN_PRODUCE_SUB_EXTENT(), 1);
    output->Remove(Pipeline::TIME_STEPS());
    output->Remove(Pipeline::TIME_RANGE());
    if (this->Current->File)
        Describe(*this->Current->File, output);
    return 1;
}

int vtkVolumeFileReader::RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        Opened &opened = *this->Current;
        vtkInformation *request = outputs->GetInformationObject(0);
        const std::string name = std::string("'") + (this->FileName ? this->FileName : "") + "': ";
        try {
            if (opened.Failure)
                std::rethrow_exception(opened.Failure);
            ReadRequested(*opened.File, opened.Whole, request, run);
        } catch (const Error &error) {
            throw Error("Cannot read " + name + error.what());
        }
        if (!opened.Warnings.empty() && request->Get(Pipeline::UPDATE_PIECE_NUMBER()) <= 0)
            run.Warn(name + std::exchange(opened.Warnings, {}));
    });
}
