#include "common/Ports.h"

#include "common/Run.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

namespace isolith
{
namespace
{

[[noreturn]] void RefuseType(vtkDataObject *data, const std::string &needed)
{
    if (!data)
        throw Error("There is no input. Connect " + needed + ".");
    const char *remedy = data->IsA("vtkTable")           ? "Apply Table To Points or Table To Structured Grid"
                         : data->IsA("vtkHyperTreeGrid") ? "Apply Hyper Tree Grid To Unstructured Grid"
                         : data->IsA("vtkDataSet")       ? "Apply Extract Surface"
                                                         : "Convert it";
    throw Error(std::string("The input is a ") + data->GetClassName() + ", but " + needed + " is needed. " +
                remedy + " first.");
}

} // namespace

int AcceptAnyType(int port, vtkInformation *info)
{
    info->Set(vtkAlgorithm::INPUT_IS_OPTIONAL(), port > 0);
    info->Remove(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE());
    // vtkDataObject would take in composite data as well, and so end the loop over its blocks.
    info->Append(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), port == 0 ? "vtkDataSet" : "vtkDataObject");
    for (const char *type :
         {"vtkTable", "vtkGraph", "vtkHyperTreeGrid", "vtkCellGrid", "vtkSelection", "vtkArrayData"})
        info->Append(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), type);
    return 1;
}

vtkDataSet *DataSetIn(vtkInformationVector *input)
{
    if (vtkDataSet *data = vtkDataSet::GetData(input))
        return data;
    RefuseType(vtkDataObject::GetData(input), "an image or a mesh");
}

vtkPolyData *PolyDataIn(vtkInformationVector *input)
{
    if (vtkPolyData *data = vtkPolyData::GetData(input))
        return data;
    RefuseType(vtkDataObject::GetData(input), "a polygonal mesh");
}

int MakeFirstOutputLikeInput(vtkInformationVector **inputs, vtkInformationVector *outputs)
{
    vtkDataObject *input = vtkDataSet::GetData(inputs[0]), *output = vtkDataObject::GetData(outputs, 0);
    if (!output || output->GetDataObjectType() != (input ? input->GetDataObjectType() : VTK_POLY_DATA))
        outputs->GetInformationObject(0)->Set(
            vtkDataObject::DATA_OBJECT(),
            vtk::TakeSmartPointer(input ? input->NewInstance() : vtkPolyData::New()));
    return 1;
}

} // namespace isolith
