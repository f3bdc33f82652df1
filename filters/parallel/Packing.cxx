#include "parallel/Packing.h"

#include <vtkDataSetAttributes.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkPolyData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace isolith
{
namespace
{

constexpr int FieldKinds[] = {vtkDataObject::POINT, vtkDataObject::CELL, vtkDataObject::FIELD};

bool IsPlain(vtkAbstractArray *array)
{
    return array->IsNumeric() && array->GetDataType() != VTK_BIT;
}

struct Packer {
    std::string Bytes;

    template <typename T> void Put(const T *values, int64_t count)
    {
        this->Bytes.append(reinterpret_cast<const char *>(values), count * sizeof(T));
    }

    void PutNumber(int64_t number) { this->Put(&number, 1); }
    void PutText(const std::string &text) { this->Bytes.append(text.c_str(), std::strlen(text.c_str()) + 1); }

    void PutArray(vtkAbstractArray *array)
    {
        this->PutNumber(array->GetDataType());
        this->PutNumber(array->GetNumberOfComponents());
        this->PutNumber(array->GetNumberOfValues());
        this->PutText(array->GetName() ? array->GetName() : "");
        if (IsPlain(array))
            this->Put(static_cast<char *>(array->GetVoidPointer(0)),
                      array->GetNumberOfValues() * array->GetDataTypeSize());
        else
            for (vtkIdType i = 0; i < array->GetNumberOfValues(); i++)
                this->PutText(array->GetVariantValue(i).ToString());
    }

    void PutCells(vtkDataSet *mesh)
    {
        vtkNew<vtkIdList> entries;
        this->PutNumber(mesh->GetNumberOfCells());
        for (vtkIdType cell = 0; cell < mesh->GetNumberOfCells(); cell++) {
            ReadCell(mesh, cell, entries);
            const int header[2] = {mesh->GetCellType(cell), static_cast<int>(entries->GetNumberOfIds())};
            this->Put(header, 2);
            this->Put(entries->begin(), header[1]);
        }
    }
};

struct Unpacker {
    const char *Next;

    template <typename T> void Get(T *values, int64_t count)
    {
        std::copy_n(this->Next, count * sizeof(T), reinterpret_cast<char *>(values));
        this->Next += count * sizeof(T);
    }

    int64_t Number()
    {
        int64_t number = 0;
        this->Get(&number, 1);
        return number;
    }

    const char *Text() { return std::exchange(this->Next, this->Next + std::strlen(this->Next) + 1); }

    vtkSmartPointer<vtkAbstractArray> Array()
    {
        auto array = vtk::TakeSmartPointer(vtkAbstractArray::CreateArray(static_cast<int>(this->Number())));
        array->SetNumberOfComponents(static_cast<int>(this->Number()));
        if (!array->SetNumberOfValues(this->Number()))
            throw std::bad_alloc();
        if (const char *name = this->Text(); *name)
            array->SetName(name);
        if (IsPlain(array))
            this->Get(static_cast<char *>(array->GetVoidPointer(0)),
                      array->GetNumberOfValues() * array->GetDataTypeSize());
        else
            for (vtkIdType i = 0; i < array->GetNumberOfValues(); i++)
                array->SetVariantValue(i, this->Text());
        return array;
    }

    vtkSmartPointer<vtkDataArray> Numbers() { return vtkDataArray::SafeDownCast(this->Array()); }

    void GetCells(vtkDataSet *mesh)
    {
        vtkNew<vtkIdList> entries;
        for (int64_t left = this->Number(); left > 0; left--) {
            int header[2] = {};
            this->Get(header, 2);
            entries->SetNumberOfIds(header[1]);
            this->Get(entries->begin(), header[1]);
            AppendCell(mesh, header[0], entries);
        }
    }
};

void PackStructure(Packer &out, vtkDataSet *data)
{
    if (auto *points = vtkPointSet::SafeDownCast(data))
        out.PutArray(points->GetPoints()->GetData());
    if (auto *image = vtkImageData::SafeDownCast(data)) {
        out.Put(image->GetExtent(), 6);
        out.Put(image->GetOrigin(), 3);
        out.Put(image->GetSpacing(), 3);
        out.Put(image->GetDirectionMatrix()->GetData(), 9);
    } else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(data)) {
        out.Put(rectilinear->GetExtent(), 6);
        for (int axis = 0; axis < 3; axis++)
            out.PutArray(AxisOf(data, axis));
    } else if (auto *curvilinear = vtkStructuredGrid::SafeDownCast(data)) {
        out.Put(curvilinear->GetExtent(), 6);
    } else {
        out.PutCells(data);
    }
}

void UnpackStructure(Unpacker &in, vtkDataSet *data)
{
    if (auto *pointSet = vtkPointSet::SafeDownCast(data)) {
        vtkNew<vtkPoints> points;
        points->SetData(in.Numbers());
        pointSet->SetPoints(points);
    }
    if (data->GetExtentType() != VTK_3D_EXTENT)
        return in.GetCells(data);
    int extent[6] = {};
    in.Get(extent, 6);
    if (auto *image = vtkImageData::SafeDownCast(data)) {
        double frame[15] = {};
        in.Get(frame, 15);
        image->SetExtent(extent);
        image->SetOrigin(frame);
        image->SetSpacing(frame + 3);
        image->SetDirectionMatrix(frame + 6);
    } else if (auto *rectilinear = vtkRectilinearGrid::SafeDownCast(data)) {
        rectilinear->SetExtent(extent);
        rectilinear->SetXCoordinates(in.Numbers());
        rectilinear->SetYCoordinates(in.Numbers());
        rectilinear->SetZCoordinates(in.Numbers());
    } else {
        vtkStructuredGrid::SafeDownCast(data)->SetExtent(extent);
    }
}

} // namespace

std::string Packed(vtkDataSet *data)
{
    Packer out;
    PackStructure(out, data);
    for (const int kind : FieldKinds) {
        vtkFieldData *fields = data->GetAttributesAsFieldData(kind);
        out.PutNumber(fields->GetNumberOfArrays());
        for (int i = 0; i < fields->GetNumberOfArrays(); i++) {
            out.PutArray(fields->GetAbstractArray(i));
            out.PutNumber(kind == vtkDataObject::FIELD ? -1
                                                       : data->GetAttributes(kind)->IsArrayAnAttribute(i));
        }
    }
    return std::move(out.Bytes);
}

void Unpack(const char *bytes, vtkDataSet *data)
{
    Unpacker in{bytes};
    UnpackStructure(in, data);
    for (const int kind : FieldKinds)
        for (int64_t left = in.Number(); left > 0; left--) {
            const int index = data->GetAttributesAsFieldData(kind)->AddArray(in.Array());
            if (const int attribute = static_cast<int>(in.Number()); attribute >= 0)
                data->GetAttributes(kind)->SetActiveAttribute(index, attribute);
        }
}

void ReadCell(vtkDataSet *mesh, vtkIdType cell, vtkIdList *entries)
{
    if (mesh->GetCellType(cell) == VTK_POLYHEDRON)
        vtkUnstructuredGrid::SafeDownCast(mesh)->GetFaceStream(cell, entries);
    else
        mesh->GetCellPoints(cell, entries);
}

void AppendCell(vtkDataSet *mesh, int type, vtkIdList *entries)
{
    const auto append = [&](auto *typed) {
        if (typed->GetNumberOfCells() == 0)
            typed->AllocateEstimate(1, 1);
        typed->InsertNextCell(type, entries);
    };
    if (mesh->GetDataObjectType() == VTK_POLY_DATA)
        append(static_cast<vtkPolyData *>(mesh));
    else
        append(static_cast<vtkUnstructuredGrid *>(mesh));
}

vtkDataArray *AxisOf(vtkDataSet *rectilinear, int axis)
{
    auto *grid = vtkRectilinearGrid::SafeDownCast(rectilinear);
    return axis == 0   ? grid->GetXCoordinates()
           : axis == 1 ? grid->GetYCoordinates()
                       : grid->GetZCoordinates();
}

} // namespace isolith
