// What the curvature filters' ports have in common.
#ifndef isolith_Ports_h
#define isolith_Ports_h

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkSmartPointer.h>

namespace isolith
{

// The filter checks its second input when it runs, which gives one error instead of the pipeline's several.
inline int FillPortWithCheckedSecond(int port, vtkInformation *info)
{
    info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), port == 0 ? "vtkDataSet" : "vtkDataObject");
    info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port);
    return 1;
}

// vtkDataSetAlgorithm would give the input's type to all ports.
inline int MakeFirstOutputLikeInput(vtkInformationVector **inputs, vtkInformationVector *outputs)
{
    vtkDataObject *input = vtkDataObject::GetData(inputs[0]), *output = vtkDataObject::GetData(outputs, 0);
    if (input && (!output || output->GetDataObjectType() != input->GetDataObjectType()))
        outputs->GetInformationObject(0)->Set(vtkDataObject::DATA_OBJECT(),
                                              vtk::TakeSmartPointer(input->NewInstance()));
    return input != nullptr;
}

} // namespace isolith

#endif
