// VTK's data as the core's plain views. These functions throw isolith::Error on data that cannot be used.
#ifndef isolith_Input_h
#define isolith_Input_h

#include <isolith/array.h>
#include <isolith/grid.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

class vtkAlgorithm;
class vtkDataSet;
class vtkImageData;

namespace isolith
{

struct Scalars {
    vtkDataArray *Array = nullptr; // the input's own
    bool OnCells = false;
    iso_array View{};
    vtkSmartPointer<vtkDataArray> Storage; // keeps the view alive
};

// The array chosen with SetInputArrayToProcess(index, ...). Without a choice: the active scalars of the
// points or cells, or else the first array with one component.
Scalars ChosenScalars(vtkAlgorithm *algorithm, vtkDataSet *input, int index = 0);

// All components, in place. Only an array that is not contiguous (bits, an implicit array) is copied.
iso_array ViewOf(vtkDataArray *array, vtkSmartPointer<vtkDataArray> &storage);

// Where the image's points lie, or the centres of its cells. Origin, spacing, direction and extent count.
iso_grid GridOf(vtkImageData *image, bool cellCentres = false);

} // namespace isolith

#endif
