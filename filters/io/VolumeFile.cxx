#include "io/VolumeFile.h"

#include <cstdio>
#include <cstring>

namespace isolith
{

int VtkTypeOf(iso_type type)
{
    constexpr int types[] = {VTK_TYPE_INT8,    VTK_TYPE_UINT8,  VTK_TYPE_INT16, VTK_TYPE_UINT16,
                             VTK_TYPE_INT32,   VTK_TYPE_UINT32, VTK_TYPE_INT64, VTK_TYPE_UINT64,
                             VTK_TYPE_FLOAT32, VTK_TYPE_FLOAT64};
    return types[type];
}

void Require(iso_status status, Run &run)
{
    if (status != ISO_OK)
        run.Check(status);
}

void WarnOnReading(const std::string &text, Run &run)
{
    char *warnings = run.Context()->warning;
    const size_t used = std::strlen(warnings);
    if (!std::strstr(warnings, text.c_str()))
        std::snprintf(warnings + used, ISO_MESSAGE_SIZE - used, "%s%s", used ? "\n" : "", text.c_str());
}

VolumeFile::Block VolumeFile::NewBlock(int64_t count, iso_type type)
{
    Block block(std::calloc(static_cast<size_t>(count), iso_type_size(type)));
    if (!block)
        throw std::bad_alloc();
    return block;
}

vtkSmartPointer<vtkDataArray> VolumeFile::ArrayOf(Block block, const iso_volume_part &box) const
{
    auto array = vtkSmartPointer<vtkDataArray>::Take(vtkDataArray::CreateDataArray(VtkTypeOf(this->Type)));
    array->SetNumberOfComponents(this->Components);
    array->SetVoidArray(block.release(), CountOf(box) * this->Components, 0,
                        vtkDataArray::VTK_DATA_ARRAY_FREE);
    return array;
}

RawVolumeFile::RawVolumeFile(std::unique_ptr<InputFile> file, const iso_volume_layout &layout)
    : File(std::move(file)), Layout(layout)
{
    this->Grid = layout.grid;
    this->Type = layout.type;
    this->Components = layout.components;
    this->TimeSteps = layout.time_steps;
}

VolumeFile::Block RawVolumeFile::ReadBlock(const iso_volume_part &box, int64_t timeStep, Run &run)
{
    const iso_source source = this->File->Source();
    void *values = nullptr;
    const iso_status status = iso_volume_read(&this->Layout, &box, timeStep, &source, run.Context(), &values);
    Block block(values);
    run.Check(status);
    this->File->CheckEnd();
    return block;
}

vtkSmartPointer<vtkDataArray> RawVolumeFile::ReadValues(const iso_volume_part &box, int64_t timeStep,
                                                        Run &run)
{
    return this->ArrayOf(this->ReadBlock(box, timeStep, run), box);
}

} // namespace isolith
