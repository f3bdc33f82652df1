// The DICOM images of a folder, sorted into stacks of slices.
#ifndef isolith_DicomFolder_h
#define isolith_DicomFolder_h

#include "io/DicomFile.h"

#include <filesystem>

namespace isolith
{

class Run;

class DicomFolder
{
public:
    struct File {
        std::string Path;
        std::string Damage; // why its header cannot be read
        DicomImage Image{};
        std::vector<DicomFrame> Frames;
    };

    struct Source {
        size_t File, Frame;
    };

    struct Stack {
        std::string Label;
        std::vector<iso_slice> Slices; // their ids are places in Sources
    };

    // Reads the headers beside a slice, or in a folder. A folder without images stands for all below it.
    DicomFolder(const std::string &name, Run &run);

    // Whether the constructor would find the same files now.
    bool IsCurrent(const std::string &name) const;

    // By label, series number, description or UID. With an empty `series`: the stack of the slice that was
    // opened, or else the largest. Throws if it is damaged, and warns of what is left out.
    const Stack &Choose(const std::string &series, Run &run) const;

    const File &FileOf(const iso_slice &slice) const { return this->Files[this->Sources[slice.id].File]; }

    // For CanReadFile. It looks at a limited number of files.
    static bool HoldsDicom(const std::string &name);

    std::vector<File> Files;
    std::vector<Source> Sources;
    std::vector<Stack> Stacks; // the largest first

private:
    void ReadHeaders(const std::vector<std::filesystem::path> &paths, Run &run);
    std::vector<iso_slice> CollectSlices();
    void MakeStacks(Run &run);
    const File *OpenedFile() const;
    const Stack &Find(const std::string &series) const;
    void ReportRest(const Stack &chosen, Run &run) const;

    std::string Name, Fingerprint;
    bool Deep = false;
};

} // namespace isolith

#endif
