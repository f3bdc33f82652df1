#include "common/Input.h"

#include "common/Run.h"

#include <vtkAlgorithm.h>
#include <vtkCellData.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>

#include <cstring>
#include <limits>

namespace isolith
{
namespace
{

template <typename T> constexpr iso_type TypeOf()
{
    constexpr bool isSigned = std::numeric_limits<T>::is_signed;
    if (!std::numeric_limits<T>::is_integer)
        return sizeof(T) == 4 ? ISO_FLOAT32 : ISO_FLOAT64;
    switch (sizeof(T)) {
    case 1:
        return isSigned ? ISO_INT8 : ISO_UINT8;
    case 2:
        return isSigned ? ISO_INT16 : ISO_UINT16;
    case 4:
        return isSigned ? ISO_INT32 : ISO_UINT32;
    default:
        return isSigned ? ISO_INT64 : ISO_UINT64;
    }
}

std::string Quoted(vtkAbstractArray *array)
{
    return std::string("'") + (array->GetName() ? array->GetName() : "") + "'";
}

// VTK's own bookkeeping, such as vtkGhostType, is never what the user means.
bool IsBookkeeping(vtkDataArray *array)
{
    return array->GetName() && std::strncmp(array->GetName(), "vtk", 3) == 0;
}

vtkAbstractArray *DefaultArray(vtkDataSetAttributes *attributes, bool anyComponents)
{
    vtkDataArray *active = attributes->GetScalars();
    if (active && (anyComponents || active->GetNumberOfComponents() == 1))
        return active;
    for (int i = 0; i < attributes->GetNumberOfArrays(); i++) {
        vtkDataArray *array = attributes->GetArray(i);
        if (array && !IsBookkeeping(array) && (anyComponents || array->GetNumberOfComponents() == 1))
            return array;
    }
    return nullptr;
}

vtkAbstractArray *FindArray(vtkInformation *choice, vtkDataSet *input, bool &onCells)
{
    const char *name = choice->Get(vtkDataObject::FIELD_NAME());
    const bool named = name && *name;
    const int place = named ? choice->Get(vtkDataObject::FIELD_ASSOCIATION())
                            : vtkDataObject::FIELD_ASSOCIATION_POINTS_THEN_CELLS;
    for (const bool anyComponents : {false, true})
        for (const int type : {vtkDataObject::POINT, vtkDataObject::CELL}) {
            if (place != type && place != vtkDataObject::FIELD_ASSOCIATION_POINTS_THEN_CELLS)
                continue;
            vtkDataSetAttributes *attributes = input->GetAttributes(type);
            onCells = type == vtkDataObject::CELL;
            if (auto *array =
                    named ? attributes->GetAbstractArray(name) : DefaultArray(attributes, anyComponents))
                return array;
        }
    if (named)
        throw Error(std::string("The input has no ") + (place == vtkDataObject::CELL ? "cell" : "point") +
                    " array named '" + name + "'. Choose another array as Scalars.");
    throw Error("The input has no point or cell array to work on. Add one, for example with Calculator.");
}

} // namespace

iso_array ViewOf(vtkDataArray *array, vtkSmartPointer<vtkDataArray> &storage)
{
    storage = array;
    const bool bits = array->GetDataType() == VTK_BIT;
    if (bits || !array->HasStandardMemoryLayout()) {
        storage.TakeReference(vtkDataArray::CreateDataArray(bits ? VTK_UNSIGNED_CHAR : array->GetDataType()));
        storage->DeepCopy(array);
        if (storage->GetNumberOfValues() != array->GetNumberOfValues())
            throw std::bad_alloc();
    }
    iso_array view{storage->GetVoidPointer(0), ISO_UINT8, storage->GetNumberOfValues()};
    switch (storage->GetDataType()) {
        vtkTemplateMacro(view.type = TypeOf<VTK_TT>()); // NOLINT(bugprone-branch-clone)
    default:
        throw Error("The array " + Quoted(array) + " is of an unknown type. Convert it with Calculator.");
    }
    return view;
}

Scalars ChosenScalars(vtkAlgorithm *algorithm, vtkDataSet *input, int index)
{
    Scalars scalars;
    vtkAbstractArray *found = FindArray(algorithm->GetInputArrayInformation(index), input, scalars.OnCells);
    scalars.Array = vtkDataArray::SafeDownCast(found);
    if (!scalars.Array)
        throw Error("The array " + Quoted(found) + " holds no numbers. Choose a numeric array as Scalars.");
    if (found->GetNumberOfComponents() != 1)
        throw Error("The array " + Quoted(found) + " has " + std::to_string(found->GetNumberOfComponents()) +
                    " components, but a scalar array is needed. Take one component or the magnitude with "
                    "Calculator.");
    const vtkIdType expected = scalars.OnCells ? input->GetNumberOfCells() : input->GetNumberOfPoints();
    if (found->GetNumberOfTuples() != expected)
        throw Error("The array " + Quoted(found) + " has " + std::to_string(found->GetNumberOfTuples()) +
                    " values for " + std::to_string(expected) + (scalars.OnCells ? " cells" : " points") +
                    ". Check the file or filter that made it.");
    scalars.View = ViewOf(scalars.Array, scalars.Storage);
    return scalars;
}

iso_grid GridOf(vtkImageData *image, bool cellCentres)
{
    iso_grid grid{};
    const int *extent = image->GetExtent();
    double first[3];
    for (int64_t axis = 0; axis < 3; axis++) {
        const int64_t points = std::max<int64_t>(0, int64_t{extent[2 * axis + 1]} - extent[2 * axis] + 1);
        const bool between = cellCentres && points > 1;
        grid.size[axis] = between ? points - 1 : points;
        first[axis] = extent[2 * axis] + (between ? 0.5 : 0);
        // Flat images often come with a spacing of 0 along the axis that they lack.
        const double spacing = points == 1 && image->GetSpacing()[axis] == 0 ? 1 : image->GetSpacing()[axis];
        for (int row = 0; row < 3; row++)
            grid.step[axis][row] =
                spacing * image->GetDirectionMatrix()->GetElement(row, static_cast<int>(axis));
    }
    image->TransformContinuousIndexToPhysicalPoint(first, grid.origin);
    iso_context context = iso_default_context();
    if (iso_grid_check(&grid, &context) != ISO_OK)
        throw Error(context.message);
    return grid;
}

} // namespace isolith
