// VTK's reader parses the header. The samples are read here, because it would go through the whole file to
// reach a slab, turns mirrored slabs the wrong way, and gives only the first time step.
#include "vtkNIfTIVolumeReader.h"

#include "io/VolumeFile.h"

#include <isolith/scan.h>

#include <vtkCommand.h>
#include <vtkMath.h>
#include <vtkNIFTIImageHeader.h>
#include <vtkNIFTIImageReader.h>
#include <vtkObjectFactory.h>

#include <algorithm>
#include <cmath>

vtkStandardNewMacro(vtkNIfTIVolumeReader);

namespace
{

using isolith::Error;
using isolith::InputFile;
using isolith::Run;
using Header = vtkNIFTIImageHeader;

constexpr size_t firstVersionSize = 348, secondVersionSize = 540;

class HeaderParser : public vtkNIFTIImageReader
{
public:
    static HeaderParser *New() { VTK_STANDARD_NEW_BODY(HeaderParser); }

    std::string Failure;

protected:
    HeaderParser()
    {
        this->AddObserver(vtkCommand::ErrorEvent, this, &HeaderParser::Note);
        this->AddObserver(vtkCommand::WarningEvent, this, &HeaderParser::Note);
    }

    // Never fails, because the pipeline would add a message of its own.
    int RequestInformation(vtkInformation *request, vtkInformationVector **in,
                           vtkInformationVector *out) override
    {
        this->vtkNIFTIImageReader::RequestInformation(request, in, out);
        return 1;
    }

private:
    void Note(vtkObject *, unsigned long event, void *text)
    {
        if (event != vtkCommand::ErrorEvent)
            return;
        const std::string message = static_cast<const char *>(text);
        const size_t start = message.find("): ") + 3;
        this->Failure = message.substr(start, message.find('\n', start) - start);
    }
};

size_t NumberAt(const std::string &bytes, size_t place, size_t size, bool bigEndian)
{
    size_t number = 0;
    for (size_t i = 0; i < size && place + size <= bytes.size(); i++)
        number = number << 8 | static_cast<unsigned char>(bytes[place + (bigEndian ? i : size - 1 - i)]);
    return number;
}

bool IsBigEndian(const std::string &start)
{
    return start.c_str()[0] == 0;
}

// 0 if it is no NIfTI header.
size_t HeaderSizeIn(const std::string &start)
{
    const size_t size = NumberAt(start, 0, 4, IsBigEndian(start));
    return size == firstVersionSize || size == secondVersionSize ? size : 0;
}

// This comes before VTK's reader, which runs past the end of its table on a type that it does not know.
iso_volume_layout StorageIn(const std::string &start)
{
    const size_t size = HeaderSizeIn(start), least = std::max(size, firstVersionSize);
    if (start.size() < least)
        throw Error("Expected a header of " + std::to_string(least) + " bytes, but found " +
                    std::to_string(start.size()) + " bytes. The file is cut short; copy it again.");
    if (size == 0 || start.compare(size == firstVersionSize ? 344 : 4, 2, "n+") != 0)
        throw Error("It has no header of a single NIfTI file. Save the image as .nii or .nii.gz.");
    constexpr struct {
        size_t Code;
        iso_type Type;
        int Components;
    } types[] = {{Header::TypeInt8, ISO_INT8, 1},         {Header::TypeUInt8, ISO_UINT8, 1},
                 {Header::TypeInt16, ISO_INT16, 1},       {Header::TypeUInt16, ISO_UINT16, 1},
                 {Header::TypeInt32, ISO_INT32, 1},       {Header::TypeUInt32, ISO_UINT32, 1},
                 {Header::TypeInt64, ISO_INT64, 1},       {Header::TypeUInt64, ISO_UINT64, 1},
                 {Header::TypeFloat32, ISO_FLOAT32, 1},   {Header::TypeFloat64, ISO_FLOAT64, 1},
                 {Header::TypeComplex64, ISO_FLOAT32, 2}, {Header::TypeComplex128, ISO_FLOAT64, 2},
                 {Header::TypeRGB24, ISO_UINT8, 3},       {Header::TypeRGBA32, ISO_UINT8, 4}};
    const size_t code = NumberAt(start, size == firstVersionSize ? 70 : 12, 2, IsBigEndian(start));
    for (const auto &known : types)
        if (known.Code == code)
            return {{}, known.Type, known.Components, {0, 1, 2}, IsBigEndian(start), false, 0, 1};
    throw Error("Its data type " + std::to_string(code) +
                " cannot be read. Save it with 8 to 64 bits per number.");
}

int64_t SizeAlong(Header *header, int dimension)
{
    return dimension <= header->GetDim(0) ? header->GetDim(dimension) : 1;
}

void ApplyQuaternion(Header *header, iso_grid &grid)
{
    double quaternion[4] = {0, header->GetQuaternB(), header->GetQuaternC(), header->GetQuaternD()};
    // The standard takes a remainder this small for the rounding of a half turn.
    const double remainder = 1 - vtkMath::Dot(quaternion + 1, quaternion + 1);
    quaternion[0] = remainder > 1e-7 ? std::sqrt(remainder) : 0;
    double rotation[3][3];
    vtkMath::QuaternionToMatrix3x3(quaternion, rotation);
    for (int axis = 0; axis < 3; axis++) {
        const double spacing = grid.step[axis][axis] * (axis == 2 && header->GetPixDim(0) < 0 ? -1 : 1);
        for (int row = 0; row < 3; row++)
            grid.step[axis][row] = rotation[row][axis] * spacing;
    }
    grid.origin[0] = header->GetQOffsetX();
    grid.origin[1] = header->GetQOffsetY();
    grid.origin[2] = header->GetQOffsetZ();
}

iso_grid GridIn(Header *header)
{
    iso_grid grid = iso_unit_grid(SizeAlong(header, 1), SizeAlong(header, 2), SizeAlong(header, 3));
    const double *rows[3] = {header->GetSRowX(), header->GetSRowY(), header->GetSRowZ()};
    for (int axis = 0; axis < 3; axis++)
        if (header->GetSFormCode() > 0) {
            grid.origin[axis] = rows[axis][3];
            for (int row = 0; row < 3; row++)
                grid.step[axis][row] = rows[row][axis];
        } else if (header->GetPixDim(axis + 1) != 0) {
            grid.step[axis][axis] = std::abs(header->GetPixDim(axis + 1));
        }
    if (header->GetSFormCode() <= 0 && header->GetQFormCode() > 0)
        ApplyQuaternion(header, grid);
    return grid;
}

void CheckDimensions(Header *header, size_t headerSize)
{
    constexpr int64_t largest[] = {7, VTK_INT_MAX, VTK_INT_MAX, VTK_INT_MAX, VTK_INT_MAX, 1 << 16, 1, 1};
    for (int dimension = 0; dimension <= 7; dimension++)
        if (const int64_t size = SizeAlong(header, dimension); size < 1 || size > largest[dimension])
            throw Error("Its dimension " + std::to_string(dimension) + " has the size " +
                        std::to_string(size) +
                        ". Only space, time and components are read, and none may be empty.");
    if (header->GetVoxOffset() < static_cast<int64_t>(headerSize))
        throw Error("Its samples start at byte " + std::to_string(header->GetVoxOffset()) +
                    ", inside the header. Correct vox_offset.");
}

iso_rescaling RescalingIn(Header *header, const iso_volume_layout &layout)
{
    const bool colours = layout.components > 2;
    if (colours || !std::isfinite(header->GetSclSlope()) || header->GetSclSlope() == 0)
        return {layout.type, 0, 0, 1, 0};
    if (!std::isfinite(header->GetSclInter()))
        throw Error("Its header has a slope, but no finite intercept. Correct scl_inter.");
    return {layout.type, 0, 0, header->GetSclSlope(), header->GetSclInter()};
}

// The file holds all time steps of the first component, then all of the second, and so on.
class NiftiFile : public isolith::RawVolumeFile
{
public:
    NiftiFile(std::unique_ptr<InputFile> file, const iso_volume_layout &layout, Header *header)
        : RawVolumeFile(std::move(file), layout), Rescaling(RescalingIn(header, layout)),
          Planes(static_cast<int>(SizeAlong(header, 5)))
    {
        this->Type = iso_rescaled_type(&this->Rescaling, 1);
        this->Components *= this->Planes;
        this->TimeSteps /= this->Planes;
        if (std::isnormal(header->GetPixDim(4)) && header->GetPixDim(4) > 0)
            this->TimeSpacing = header->GetPixDim(4);
        this->FirstTime = std::isfinite(header->GetTOffset()) ? header->GetTOffset() : 0;
    }

    vtkSmartPointer<vtkDataArray> ReadValues(const iso_volume_part &box, int64_t timeStep, Run &run) override
    {
        if (this->Planes == 1 && this->Rescaling.slope == 1 && this->Rescaling.intercept == 0)
            return this->RawVolumeFile::ReadValues(box, timeStep, run);
        const int64_t count = isolith::CountOf(box) * this->Components;
        const int64_t together = this->Planes == 1 ? count : this->Components / this->Planes;
        Block values = NewBlock(count, this->Type);
        for (int plane = 0; plane < this->Planes; plane++) {
            const Block stored = this->ReadBlock(box, timeStep + plane * this->TimeSteps, run);
            for (int64_t i = 0; i < count / this->Planes; i += together)
                iso_rescale(&this->Rescaling, At(stored, i, this->Rescaling.stored), together, this->Type,
                            At(values, i * this->Planes + plane * together, this->Type));
        }
        return this->ArrayOf(std::move(values), box);
    }

private:
    static char *At(const Block &block, int64_t index, iso_type type)
    {
        return static_cast<char *>(block.get()) + index * iso_type_size(type);
    }

    iso_rescaling Rescaling;
    int Planes;
};

} // namespace

int vtkNIfTIVolumeReader::CanReadFile(const char *fileName)
{
    return HeaderSizeIn(InputFile::StartOf(fileName, 4, InputFile::MaybeGzip)) != 0;
}

std::unique_ptr<isolith::VolumeFile> vtkNIfTIVolumeReader::Open(Run &run)
{
    auto file = std::make_unique<InputFile>(this->GetFileName(), InputFile::MaybeGzip);
    const std::string start = file->Bytes(0, secondVersionSize);
    iso_volume_layout layout = StorageIn(start);
    vtkNew<HeaderParser> parser;
    parser->SetFileName(this->GetFileName());
    parser->UpdateInformation();
    if (!parser->Failure.empty())
        throw Error(parser->Failure + ". Correct the header.");
    Header *header = parser->GetNIFTIHeader();
    CheckDimensions(header, HeaderSizeIn(start));
    layout.grid = GridIn(header);
    layout.offset = header->GetVoxOffset();
    layout.time_steps = SizeAlong(header, 4) * SizeAlong(header, 5);
    isolith::Require(iso_grid_check(&layout.grid, run.Context()), run);
    const int64_t size = file->ContentSize(iso_volume_file_size(&layout), run);
    isolith::Require(iso_volume_check_size(&layout, size, run.Context()), run);
    return std::make_unique<NiftiFile>(std::move(file), layout, header);
}
