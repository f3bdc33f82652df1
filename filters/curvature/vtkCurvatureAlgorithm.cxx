#include "vtkCurvatureAlgorithm.h"

#include "common/Ports.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

void vtkCurvatureAlgorithm::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "VolumeMethod: " << this->VolumeMethod << "\n"
       << indent << "Radius: " << this->Radius << "\n"
       << indent << "ShapeTolerance: " << this->ShapeTolerance << "\n"
       << indent << "PlanarCurvature: " << this->PlanarCurvature << "\n"
       << indent << "GradientOf: " << this->GradientOf << "\n"
       << indent << "TypicalCurvature: " << this->TypicalCurvature << "\n";
}

int vtkCurvatureAlgorithm::FillInputPortInformation(int port, vtkInformation *info)
{
    return isolith::AcceptAnyType(port, info);
}

int vtkCurvatureAlgorithm::RequestDataObject(vtkInformation *, vtkInformationVector **inputs,
                                             vtkInformationVector *outputs)
{
    return isolith::MakeFirstOutputLikeInput(inputs, outputs);
}

int vtkCurvatureAlgorithm::RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs,
                                               vtkInformationVector *)
{
    // A part of the output still needs the voxels around it. The image is the last input.
    using Pipeline = vtkStreamingDemandDrivenPipeline;
    vtkInformation *info = inputs[this->GetNumberOfInputPorts() - 1]->GetInformationObject(0);
    if (info && info->Has(Pipeline::WHOLE_EXTENT()))
        info->Set(Pipeline::UPDATE_EXTENT(), info->Get(Pipeline::WHOLE_EXTENT()), 6);
    return 1;
}
