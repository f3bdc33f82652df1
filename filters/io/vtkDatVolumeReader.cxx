#include "vtkDatVolumeReader.h"

#include "io/VolumeFile.h"

#include <vtkObjectFactory.h>

#include <filesystem>

vtkStandardNewMacro(vtkDatVolumeReader);

namespace
{

using isolith::Error;
using isolith::InputFile;
using std::filesystem::path;

bool Exists(const path &file)
{
    std::error_code ignored;
    return std::filesystem::exists(file, ignored);
}

// Headers come from systems on which letter case does not count. Gives an empty path if nothing fits.
path Lookup(path place, const path &name)
{
    for (const path &part : name) {
        if (Exists(place / part)) {
            place /= part;
            continue;
        }
        path match;
        std::error_code ignored;
        for (const auto &entry : std::filesystem::directory_iterator(place, ignored)) {
            if (!iso_same_file_name(entry.path().filename().c_str(), part.c_str()))
                continue;
            if (!match.empty())
                throw Error("Both '" + match.string() + "' and '" + entry.path().string() +
                            "' could be meant by '" + name.string() + "'. Write the name exactly.");
            match = entry.path();
        }
        if (match.empty())
            return match;
        place = match;
    }
    return place;
}

path FindRawFile(const path &header, const path &name, isolith::Run &run)
{
    const path folder = header.has_parent_path() ? header.parent_path() : ".";
    if (path found = Lookup(folder, name); !found.empty())
        return found;
    path beside = Lookup(folder, name.filename());
    if (beside.empty())
        throw Error("Its raw file '" + name.string() + "' is not in '" + folder.string() +
                    "'. Put it there, or correct the name in the header.");
    isolith::WarnOnReading("There is no '" + name.string() + "', so '" + beside.string() + "' is read.", run);
    return beside;
}

} // namespace

int vtkDatVolumeReader::CanReadFile(const char *fileName)
{
    const std::string start = InputFile::StartOf(fileName, ISO_DAT_LARGEST_HEADER);
    return iso_dat_recognize(start.data(), start.size());
}

std::unique_ptr<isolith::VolumeFile> vtkDatVolumeReader::Open(isolith::Run &run)
{
    const std::string text = InputFile(this->GetFileName()).Bytes(0, ISO_DAT_LARGEST_HEADER + 1);
    iso_dat_header header;
    isolith::Require(iso_dat_parse(text.data(), text.size(), run.Context(), &header), run);
    const std::string rawName = FindRawFile(this->GetFileName(), header.raw_file, run);
    try {
        auto raw = std::make_unique<InputFile>(rawName);
        isolith::Require(iso_dat_fit(&header, raw->Size(), run.Context()), run);
        return std::make_unique<isolith::RawVolumeFile>(std::move(raw), header.layout);
    } catch (const Error &error) {
        throw Error("Its raw file '" + rawName + "': " + error.what());
    }
}
