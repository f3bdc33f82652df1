// Any VTK data set, with its chosen scalars, as a field of the core.
#ifndef isolith_FieldInput_h
#define isolith_FieldInput_h

#include "common/Input.h"
#include "common/Run.h"

#include <isolith/field.h>

#include <array>
#include <vector>

namespace isolith
{

void RefuseIfTooLarge(vtkDataSet *input);

vtkSmartPointer<vtkDataArray> AveragedAtPoints(vtkDataSet *input, vtkDataArray *cellValues);

// Keep one as a member of the filter: while the input is unchanged, Update costs nothing.
// Cell values are averaged at the points. A grid with hidden cells becomes a mesh of the visible ones.
class FieldInput
{
public:
    // The input must have points. Returns whether the field differs from that of the last call.
    bool Update(Run &run, vtkDataSet *input, const Scalars &scalars);

    // Valid until the next Update, while the input lives.
    const iso_field &Field() const { return this->View; }

    // The field's values, one per point, under the name of the chosen array.
    vtkDataArray *Values() const { return this->PointValues; }

    // Equal for two calls only if the points and cells were the same.
    const std::vector<double> &Structure() const { return this->StructureStamp; }

    void Clear() { *this = FieldInput(); }

private:
    void ReadStructure(Run &run, vtkDataSet *input);
    void ReadValues(vtkDataSet *input, const Scalars &scalars);

    // Every change of an object gives it a time that no other object has, so these identify the data.
    std::vector<double> StructureStamp, ValueStamp;

    iso_field View{};
    Owned<iso_simplices, iso_simplices_free> Simplices;
    vtkSmartPointer<vtkDataArray> PointValues, ValueStorage;
    std::array<vtkSmartPointer<vtkDataArray>, 3> GeometryStorage;
};

} // namespace isolith

#endif
