#include "vtkMetaballs.h"

#include "common/Output.h"
#include "common/Run.h"

#include <isolith/metaballs.h>

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

namespace
{

constexpr int MostSamples = 1 << 16, MostBalls = 100000;
constexpr double DefaultRadius = 0.1;

bool Usable(const int dimensions[3])
{
    return std::all_of(dimensions, dimensions + 3, [](int size) { return size >= 1 && size <= MostSamples; });
}

std::vector<iso_metaball> RandomBalls(int count, int seed)
{
    if (count < 0 || count > MostBalls)
        throw isolith::Error("NumberOfBalls is out of range. Choose 0 to " + std::to_string(MostBalls) + ".");
    std::vector<iso_metaball> balls(count);
    iso_random_metaballs(static_cast<uint64_t>(seed), count, balls.data());
    return balls;
}

std::vector<iso_metaball> GivenBalls(const std::vector<double> &centers, const std::vector<double> &radii)
{
    std::vector<iso_metaball> balls(centers.size() / 3);
    if (radii.size() > 1 && radii.size() != balls.size())
        throw isolith::Error("There are " + std::to_string(balls.size()) + " centres but " +
                             std::to_string(radii.size()) +
                             " radii. Give one radius, or one for each centre.");
    for (size_t i = 0; i < balls.size(); i++) {
        std::copy_n(&centers[3 * i], 3, balls[i].center);
        balls[i].radius = radii.empty() ? DefaultRadius : radii[i % radii.size()];
    }
    return balls;
}

} // namespace

vtkStandardNewMacro(vtkMetaballs);

vtkMetaballs::vtkMetaballs()
{
    this->SetNumberOfInputPorts(0);
}

void vtkMetaballs::AddCenter(double x, double y, double z)
{
    this->Centers.insert(this->Centers.end(), {x, y, z});
    this->Modified();
}

void vtkMetaballs::ClearCenters()
{
    this->Centers.clear();
    this->Modified();
}

void vtkMetaballs::AddRadius(double radius)
{
    this->Radii.push_back(radius);
    this->Modified();
}

void vtkMetaballs::ClearRadii()
{
    this->Radii.clear();
    this->Modified();
}

int vtkMetaballs::RequestInformation(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs)
{
    int extent[6] = {};
    double spacing[3], origin[3];
    for (int axis = 0; axis < 3; axis++) {
        const int last = Usable(this->Dimensions) ? this->Dimensions[axis] - 1 : 0;
        extent[2 * axis + 1] = last;
        spacing[axis] = 1.0 / std::max(last, 1);
        origin[axis] = last > 0 ? 0 : 0.5;
    }
    vtkInformation *information = outputs->GetInformationObject(0);
    information->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), extent, 6);
    information->Set(vtkDataObject::SPACING(), spacing, 3);
    information->Set(vtkDataObject::ORIGIN(), origin, 3);
    information->Set(CAN_PRODUCE_SUB_EXTENT(), 1);
    vtkDataObject::SetPointDataActiveScalarInfo(information, VTK_FLOAT, 1);
    return 1;
}

int vtkMetaballs::RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        if (!Usable(this->Dimensions))
            throw isolith::Error("Dimensions is out of range. Give 1 to " + std::to_string(MostSamples) +
                                 " samples along each axis.");
        std::vector<iso_metaball> balls = this->Centers.empty()
                                              ? RandomBalls(this->NumberOfBalls, this->RandomSeed)
                                              : GivenBalls(this->Centers, this->Radii);
        vtkInformation *information = outputs->GetInformationObject(0);
        vtkImageData *image = vtkImageData::GetData(information);
        image->SetExtent(information->Get(vtkStreamingDemandDrivenPipeline::UPDATE_EXTENT()));
        image->SetSpacing(information->Get(vtkDataObject::SPACING()));
        image->SetOrigin(information->Get(vtkDataObject::ORIGIN()));
        int64_t first[3], size[3];
        for (size_t axis = 0; axis < 3; axis++) {
            first[axis] = image->GetExtent()[2 * axis];
            size[axis] = std::max<int64_t>(image->GetExtent()[2 * axis + 1] - first[axis] + 1, 0);
            for (iso_metaball &ball : balls)
                ball.center[axis] -= image->GetOrigin()[axis];
        }
        auto density = isolith::NewArray<float>("Density", size[0] * size[1] * size[2]);
        run.Check(iso_sample_metaballs(balls.data(), static_cast<int32_t>(balls.size()), image->GetSpacing(),
                                       first, size, run.Context(), density->GetPointer(0)));
        image->GetPointData()->SetScalars(density);
    });
}

void vtkMetaballs::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "Dimensions: " << this->Dimensions[0] << ' ' << this->Dimensions[1] << ' '
       << this->Dimensions[2] << '\n'
       << indent << "NumberOfBalls: " << this->NumberOfBalls << '\n'
       << indent << "RandomSeed: " << this->RandomSeed << '\n'
       << indent << "Centers: " << this->Centers.size() / 3 << '\n'
       << indent << "Radii: " << this->Radii.size() << '\n';
}
