// What a volume reader has learnt from a file's header, and its way to the samples.
#ifndef isolith_VolumeFile_h
#define isolith_VolumeFile_h

#include "common/Run.h"
#include "io/InputFile.h"

#include <isolith/volume_file.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <cstdlib>
#include <vector>

namespace isolith
{

class VolumeFile
{
public:
    virtual ~VolumeFile() = default;

    virtual vtkSmartPointer<vtkDataArray> ReadValues(const iso_volume_part &box, int64_t timeStep,
                                                     Run &run) = 0;

    // Needed only where the samples do not lie on the grid.
    virtual vtkSmartPointer<vtkDataArray> ReadPoints(const iso_volume_part &, Run &) { return nullptr; }

    iso_grid Grid{};
    bool OnGrid = true;
    iso_type Type = ISO_UINT8;
    int Components = 1;
    int64_t TimeSteps = 1;
    double FirstTime = 0, TimeSpacing = 1;

protected:
    using Block = Owned<void, std::free>;

    static Block NewBlock(int64_t count, iso_type type);

    // An array of this file's type, which takes the block over.
    vtkSmartPointer<vtkDataArray> ArrayOf(Block block, const iso_volume_part &box) const;
};

class RawVolumeFile : public VolumeFile
{
public:
    RawVolumeFile(std::unique_ptr<InputFile> file, const iso_volume_layout &layout);
    vtkSmartPointer<vtkDataArray> ReadValues(const iso_volume_part &box, int64_t timeStep, Run &run) override;

protected:
    Block ReadBlock(const iso_volume_part &box, int64_t timeStep, Run &run);

private:
    std::unique_ptr<InputFile> File;
    iso_volume_layout Layout;
};

inline int64_t CountOf(const iso_volume_part &box)
{
    return box.size[0] * box.size[1] * box.size[2];
}

int VtkTypeOf(iso_type type);

// For opening a file. Unlike Run::Check(), it leaves the warnings in the context until the data are read.
void Require(iso_status status, Run &run);
void WarnOnReading(const std::string &text, Run &run);

} // namespace isolith

#endif
