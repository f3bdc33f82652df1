#include "vtkDensityMapReader.h"

#include "io/VolumeFile.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkDensityMapReader);

using isolith::InputFile;

int vtkDensityMapReader::CanReadFile(const char *fileName)
{
    const std::string header = InputFile::StartOf(fileName, ISO_DENSITY_MAP_HEADER, InputFile::MaybeGzip);
    return iso_density_map_recognize(header.data(), header.size());
}

std::unique_ptr<isolith::VolumeFile> vtkDensityMapReader::Open(isolith::Run &run)
{
    auto file = std::make_unique<InputFile>(this->GetFileName(), InputFile::MaybeGzip);
    const std::string header = file->Bytes(0, ISO_DENSITY_MAP_HEADER);
    iso_volume_layout layout;
    isolith::Require(iso_density_map_parse(header.data(), header.size(), run.Context(), &layout), run);
    const int64_t size = file->ContentSize(iso_volume_file_size(&layout), run);
    isolith::Require(iso_volume_check_size(&layout, size, run.Context()), run);
    return std::make_unique<isolith::RawVolumeFile>(std::move(file), layout);
}
