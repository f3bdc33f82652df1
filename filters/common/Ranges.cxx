#include "common/Ranges.h"

#include "base/extremes.h"
#include "common/Input.h"

#include <vtkCellData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>

namespace isolith
{
namespace
{

void CacheRangesOf(vtkDataArray *array, const iso_context *context)
{
    if (!array || array->GetReferenceCount() > 1 || !array->HasStandardMemoryLayout())
        return;
    vtkSmartPointer<vtkDataArray> storage;
    const iso_array view = ViewOf(array, storage);
    const int components = array->GetNumberOfComponents();
    iso_extremes extremes;
    if (!iso_find_extremes(&view, components, context, &extremes))
        return;
    vtkInformation *cache = array->GetInformation();
    for (auto *key : {vtkDataArray::PER_COMPONENT(), vtkDataArray::PER_FINITE_COMPONENT()}) {
        vtkNew<vtkInformationVector> entries;
        entries->SetNumberOfInformationObjects(components);
        for (int i = 0; i < components; i++)
            entries->GetInformationObject(i)->Set(vtkDataArray::COMPONENT_RANGE(), extremes.ranges[i], 2);
        cache->Set(key, entries);
    }
    if (components > 1)
        for (auto *key : {vtkDataArray::L2_NORM_RANGE(), vtkDataArray::L2_NORM_FINITE_RANGE()})
            cache->Set(key, extremes.ranges[ISO_MOST_COMPONENTS], 2);
}

} // namespace

void CacheRanges(vtkDataObject *output, const iso_context *context)
{
    vtkDataSet *data = vtkDataSet::SafeDownCast(output);
    if (!data)
        return;
    for (const int kind : {vtkDataObject::POINT, vtkDataObject::CELL})
        for (int i = 0; i < data->GetAttributes(kind)->GetNumberOfArrays(); i++)
            CacheRangesOf(data->GetAttributes(kind)->GetArray(i), context);
    vtkPointSet *placed = vtkPointSet::SafeDownCast(data);
    if (placed && placed->GetPoints() && placed->GetPoints()->GetReferenceCount() == 1)
        CacheRangesOf(placed->GetPoints()->GetData(), context);
}

} // namespace isolith
