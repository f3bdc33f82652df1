// The types of the filters' inputs and outputs. A filter takes any type and checks it when it runs, which
// gives one clear error instead of the pipeline's several.
#ifndef isolith_Ports_h
#define isolith_Ports_h

class vtkDataSet;
class vtkInformation;
class vtkInformationVector;
class vtkPolyData;

namespace isolith
{

// For FillInputPortInformation. The pipeline still loops over the blocks of the first input.
// A second input is optional to the pipeline, and the filter's to check.
int AcceptAnyType(int port, vtkInformation *info);

// These throw isolith::Error on data of another type.
vtkDataSet *DataSetIn(vtkInformationVector *input);
vtkPolyData *PolyDataIn(vtkInformationVector *input);

// For RequestDataObject. vtkDataSetAlgorithm would give the input's type to all ports.
int MakeFirstOutputLikeInput(vtkInformationVector **inputs, vtkInformationVector *outputs);

} // namespace isolith

#endif
