// One DICOM file, as GDCM reads it.
#ifndef isolith_DicomFile_h
#define isolith_DicomFile_h

#include <isolith/scan.h>

#include <array>
#include <string>
#include <vector>

namespace isolith
{

// Plain data, because they travel between processes.
struct DicomImage {
    using Text = std::array<char, 256>;
    Text SeriesUid, InstanceUid, SeriesNumber, Description;
    Text Problem, Warning; // they matter only if its series is chosen
    int64_t Columns, Rows, Samples, SampleBytes, FrameCount;
    int64_t PixelOffset; // 0 unless the pixels can be read as they lie in the file
    double SliceSpacing;
    bool HasPosition;

    int64_t FrameBytes() const { return this->Columns * this->Rows * this->Samples * this->SampleBytes; }
};

struct DicomFrame {
    iso_slice Slice;
    iso_rescaling Rescaling;
    size_t Phase; // a hash of what tells echoes and times apart
};

// Needs no GDCM.
bool LooksLikeDicom(const std::string &path);

// Debian's GDCM ends the process on many a damaged file: call these two only through RunIsolated().

// A DicomImage, then its DicomFrames. Empty if the file is no image.
std::string ReadDicomHeader(const std::string &path);

// All frames, with the samples of a pixel side by side.
std::string DecodeDicomPixels(const std::string &path, const DicomImage &image);

} // namespace isolith

#endif
