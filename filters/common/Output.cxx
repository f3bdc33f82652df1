#include "common/Output.h"

#include <vtkCellArray.h>
#include <vtkPoints.h>

namespace isolith
{
namespace
{

template <typename T> vtkSmartPointer<vtkDataArray> EvenOffsets(vtkIdType cells, int cellSize)
{
    Array<T> offsets = NewArray<T>(nullptr, cells + 1);
    T *values = offsets->GetPointer(0);
    for (vtkIdType cell = 0; cell <= cells; cell++)
        values[cell] = static_cast<T>(cell * cellSize);
    return offsets;
}

} // namespace

vtkSmartPointer<vtkPoints> PointsOf(vtkDataArray *coordinates)
{
    auto points = vtkSmartPointer<vtkPoints>::New();
    points->SetData(coordinates);
    return points;
}

vtkSmartPointer<vtkCellArray> CellsOf(vtkDataArray *pointIds, int cellSize)
{
    const vtkIdType count = pointIds->GetNumberOfValues() / cellSize;
    auto cells = vtkSmartPointer<vtkCellArray>::New();
    pointIds->SetNumberOfComponents(1);
    if (pointIds->GetDataType() == VTK_INT && pointIds->GetNumberOfValues() <= VTK_INT_MAX) {
        cells->SetData(EvenOffsets<int>(count, cellSize), pointIds);
        return cells;
    }
    // Offsets and ids must be of one type.
    vtkSmartPointer<vtkDataArray> offsets = EvenOffsets<vtkTypeInt64>(count, cellSize), wideIds = pointIds;
    if (pointIds->GetDataType() != offsets->GetDataType()) {
        wideIds = NewArray<vtkTypeInt64>(nullptr, pointIds->GetNumberOfValues());
        wideIds->DeepCopy(pointIds);
    }
    cells->SetData(offsets, wideIds);
    return cells;
}

} // namespace isolith
