// The core's results as VTK arrays.
#ifndef isolith_Output_h
#define isolith_Output_h

#include <vtkAOSDataArrayTemplate.h>
#include <vtkSmartPointer.h>
#include <vtkTypeTraits.h>

#include <algorithm>
#include <new>
#include <utility>

class vtkCellArray;
class vtkPoints;

namespace isolith
{

template <typename T> using Array = vtkSmartPointer<vtkAOSDataArrayTemplate<T>>;

// Room for the core to write into, through GetPointer(0). It is a vtkIntArray, vtkFloatArray and so on.
template <typename T> Array<T> NewArray(const char *name, vtkIdType tuples, int components = 1)
{
    auto array = Array<T>::Take(static_cast<vtkAOSDataArrayTemplate<T> *>(
        vtkDataArray::CreateDataArray(vtkTypeTraits<T>::VTK_TYPE_ID)));
    array->SetName(name);
    array->SetNumberOfComponents(components);
    if (!array->SetNumberOfValues(tuples * components))
        throw std::bad_alloc();
    return array;
}

template <typename T>
Array<T> CopyArray(const char *name, const T *values, vtkIdType tuples, int components = 1)
{
    Array<T> array = NewArray<T>(name, tuples, components);
    std::copy_n(values, tuples * components, array->GetPointer(0));
    return array;
}

// Takes over a block that the core allocated, without a copy, and sets the caller's pointer to null.
template <typename T> Array<T> AdoptArray(const char *name, T *&block, vtkIdType tuples, int components = 1)
{
    Array<T> array = NewArray<T>(name, 0, components);
    array->SetArray(std::exchange(block, nullptr), tuples * components, 0,
                    vtkAbstractArray::VTK_DATA_ARRAY_FREE);
    return array;
}

vtkSmartPointer<vtkPoints> PointsOf(vtkDataArray *coordinates);

// Cells of `cellSize` points each. The array of point ids is shared, not copied.
vtkSmartPointer<vtkCellArray> CellsOf(vtkDataArray *pointIds, int cellSize);

} // namespace isolith

#endif
