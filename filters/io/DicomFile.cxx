#include "io/DicomFile.h"

#include "common/Run.h"
#include "io/InputFile.h"
#include "io/Isolation.h"

#include <gdcmPixmapReader.h>
#include <gdcmSequenceOfItems.h>
#include <vtkMath.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <deque>
#include <sstream>

namespace isolith
{
namespace
{

using gdcm::DataSet;

// Group and element.
enum Key : uint32_t {
    CharacterSet = 0x00080005,
    ImageType = 0x00080008,
    InstanceUid = 0x00080018,
    Modality = 0x00080060,
    SeriesDescription = 0x0008103E,
    SliceThickness = 0x00180050,
    EchoTime = 0x00180081,
    SpacingBetweenSlices = 0x00180088,
    ImagerPixelSpacing = 0x00181164,
    EffectiveEchoTime = 0x00189082,
    EchoSequence = 0x00189114,
    SeriesUid = 0x0020000E,
    SeriesNumber = 0x00200011,
    AcquisitionNumber = 0x00200012,
    InstanceNumber = 0x00200013,
    Position = 0x00200032,
    Orientation = 0x00200037,
    TemporalPosition = 0x00200100,
    FrameContentSequence = 0x00209111,
    PositionSequence = 0x00209113,
    OrientationSequence = 0x00209116,
    TemporalPositionIndex = 0x00209128,
    SamplesPerPixel = 0x00280002,
    Photometric = 0x00280004,
    PlanarConfiguration = 0x00280006,
    NumberOfFrames = 0x00280008,
    Rows = 0x00280010,
    Columns = 0x00280011,
    PixelSpacing = 0x00280030,
    BitsAllocated = 0x00280100,
    BitsStored = 0x00280101,
    HighBit = 0x00280102,
    PixelRepresentation = 0x00280103,
    RescaleIntercept = 0x00281052,
    RescaleSlope = 0x00281053,
    ModalityLutSequence = 0x00283000,
    PixelMeasuresSequence = 0x00289110,
    RescaleSequence = 0x00289145,
    DetectorSequence = 0x00540022,
    GridFrameOffsets = 0x3004000C,
    DoseGridScaling = 0x3004000E,
    SharedGroups = 0x52009229,
    FrameGroups = 0x52009230,
    PixelData = 0x7FE00010
};

gdcm::Tag TagOf(Key key)
{
    return {static_cast<uint16_t>(key >> 16), static_cast<uint16_t>(key & 0xFFFF)};
}

std::string BytesOf(const DataSet &data, Key key)
{
    const gdcm::ByteValue *value =
        data.FindDataElement(TagOf(key)) ? data.GetDataElement(TagOf(key)).GetByteValue() : nullptr;
    return value && value->GetPointer() ? std::string(value->GetPointer(), value->GetLength()) : "";
}

std::string Trimmed(const std::string &text)
{
    const std::string padding(" \0", 2);
    const size_t first = text.find_first_not_of(padding);
    return first == std::string::npos ? "" : text.substr(first, text.find_last_not_of(padding) - first + 1);
}

std::string TextOf(const DataSet &data, Key key)
{
    return Trimmed(BytesOf(data, key));
}

int ShortOf(const DataSet &data, Key key, uint16_t value)
{
    const std::string bytes = BytesOf(data, key);
    if (bytes.size() >= sizeof value)
        std::memcpy(&value, bytes.data(), sizeof value);
    return value;
}

// None if the element is absent or empty; otherwise at least `count`.
std::vector<double> DecimalsOf(const DataSet &data, Key key, size_t count)
{
    std::vector<double> numbers;
    std::istringstream text(TextOf(data, key));
    bool sound = true;
    for (std::string word; std::getline(text, word, '\\');) {
        word = Trimmed(word);
        std::replace(word.begin(), word.end(), ',', '.');
        double &number = numbers.emplace_back();
        const auto parsed =
            std::from_chars(word.data() + (word[0] == '+'), word.data() + word.size(), number);
        sound &= parsed.ec == std::errc() && !*parsed.ptr && std::abs(number) < 1e100;
    }
    if (!sound || (!numbers.empty() && numbers.size() < count)) {
        std::ostringstream message;
        message << "Its element " << TagOf(key) << " does not hold " << std::to_string(count)
                << " valid number(s). Export the series again.";
        throw Error(message.str());
    }
    return numbers;
}

double DecimalOf(const DataSet &data, Key key, double absent)
{
    const std::vector<double> numbers = DecimalsOf(data, key, 1);
    return numbers.empty() ? absent : numbers[0];
}

// In UTF-8 and on one line. Character sets other than UTF-8 are taken as Latin-1.
DicomImage::Text Readable(const std::string &text, bool isUtf8 = true)
{
    DicomImage::Text result{};
    size_t length = 0;
    for (const unsigned char c : text.substr(0, (result.size() - 1) / (isUtf8 ? 1 : 2))) {
        const bool widen = c >= 0x80 && !isUtf8;
        if (widen)
            result[length++] = static_cast<char>(0xC0 | c >> 6);
        result[length++] = static_cast<char>(widen ? c & 0xBF : std::max<int>(c, ' '));
    }
    return result;
}

void AddWarning(DicomImage &image, const std::string &text)
{
    const std::string earlier = image.Warning.data();
    if (earlier.find(text) == std::string::npos)
        image.Warning = Readable(earlier.empty() ? text : earlier + " " + text);
}

// Finds a frame's elements: in its own functional group, in the shared one, or at the top of the file.
class FrameReader
{
public:
    explicit FrameReader(const DataSet &top)
        : Top(top), Shared(this->ItemOf(&top, SharedGroups)), Detector(this->ItemOf(&top, DetectorSequence)),
          PerFrame(SequenceOf(&top, FrameGroups)), Offsets(DecimalsOf(top, GridFrameOffsets, 1))
    {
    }

    DicomFrame Read(size_t index, DicomImage &image)
    {
        const bool hasOwn = this->PerFrame && index < this->PerFrame->GetNumberOfItems();
        this->Own = hasOwn ? &this->PerFrame->GetItem(index + 1).GetNestedDataSet() : nullptr;
        DicomFrame frame{};
        this->ReadPlane(frame.Slice, image);
        this->ReadPosition(index, frame.Slice, image);
        const double instance = std::clamp(DecimalOf(this->Top, InstanceNumber, 1), -2e9, 2e9);
        frame.Slice.number =
            (std::llround(instance) - 1) * image.FrameCount + static_cast<int64_t>(index) + 1;
        frame.Rescaling = this->ReadRescaling(image);
        frame.Phase = std::hash<std::string>()(
            TextOf(this->Top, ImageType) + "|" + TextOf(this->Top, EchoTime) + "|" +
            TextOf(this->Top, TemporalPosition) + "|" + TextOf(this->Top, AcquisitionNumber) + "|" +
            BytesOf(this->Holder(FrameContentSequence, TemporalPositionIndex), TemporalPositionIndex) +
            BytesOf(this->Holder(EchoSequence, EffectiveEchoTime), EffectiveEchoTime));
        return frame;
    }

private:
    using Sequence = gdcm::SmartPointer<gdcm::SequenceOfItems>;

    static Sequence SequenceOf(const DataSet *data, Key key)
    {
        return data && data->FindDataElement(TagOf(key)) ? data->GetDataElement(TagOf(key)).GetValueAsSQ()
                                                         : nullptr;
    }

    const DataSet *ItemOf(const DataSet *data, Key key)
    {
        const Sequence &sequence = this->Kept.emplace_back(SequenceOf(data, key));
        return sequence && sequence->GetNumberOfItems() ? &sequence->GetItem(1).GetNestedDataSet() : nullptr;
    }

    const DataSet &Holder(Key sequence, Key key)
    {
        for (const DataSet *data : {this->ItemOf(this->Own, sequence), this->ItemOf(this->Shared, sequence),
                                    &this->Top, this->Detector})
            if (data && !BytesOf(*data, key).empty())
                return *data;
        return this->Top;
    }

    std::vector<double> Numbers(Key sequence, Key key, size_t count)
    {
        return DecimalsOf(this->Holder(sequence, key), key, count);
    }

    double Number(Key sequence, Key key, double absent)
    {
        return DecimalOf(this->Holder(sequence, key), key, absent);
    }

    void ReadPlane(iso_slice &slice, DicomImage &image)
    {
        std::vector<double> spacing = this->Numbers(PixelMeasuresSequence, PixelSpacing, 2);
        if (spacing.empty())
            spacing = DecimalsOf(this->Top, ImagerPixelSpacing, 2);
        if (spacing.empty()) {
            AddWarning(image, "The files give no pixel spacing, so it is taken as 1.");
            spacing = {1, 1};
        }
        std::vector<double> axes = this->Numbers(OrientationSequence, Orientation, 6);
        if (axes.empty())
            axes = {1, 0, 0, 0, 1, 0};
        vtkMath::Normalize(&axes[0]);
        vtkMath::Normalize(&axes[3]);
        vtkMath::Cross(&axes[0], &axes[3], this->Normal);
        if (vtkMath::Normalize(this->Normal) < 0.5 || spacing[0] < 1e-30 || spacing[1] < 1e-30 ||
            spacing[0] * spacing[1] > 1e60)
            throw Error("Its orientation or its pixel spacing spans no plane. Export the series again.");
        // The spacing between the rows comes first.
        for (int i = 0; i < 6; i++)
            slice.step[i / 3][i % 3] = axes[i] * spacing[1 - i / 3];
    }

    void ReadPosition(size_t index, iso_slice &slice, DicomImage &image)
    {
        double spacing = this->Number(PixelMeasuresSequence, SpacingBetweenSlices, 0);
        spacing = spacing != 0 ? spacing : this->Number(PixelMeasuresSequence, SliceThickness, 0);
        image.SliceSpacing = spacing != 0 ? std::abs(spacing) : 1;
        std::vector<double> position = this->Numbers(PositionSequence, Position, 3);
        image.HasPosition = !position.empty();
        position.resize(3);

        const DataSet *own = this->ItemOf(this->Own, PositionSequence);
        const bool placed = own && !TextOf(*own, Position).empty();
        this->FramesArePlaced |= placed || !this->Offsets.empty();
        double height = 0;
        if (index < this->Offsets.size()) {
            height = this->Offsets[index] - this->Offsets[0];
        } else if (!placed && index > 0) {
            if (this->FramesArePlaced)
                throw Error("It gives no position for frame " + std::to_string(index + 1) +
                            ". Export it again.");
            if (spacing == 0)
                AddWarning(image, "The file gives no distance between its frames, so it is taken as 1.");
            height = static_cast<double>(index) * (spacing != 0 ? spacing : 1);
        }
        for (int axis = 0; axis < 3; axis++)
            slice.origin[axis] = position[axis] + height * this->Normal[axis];
    }

    iso_rescaling ReadRescaling(const DicomImage &image)
    {
        const int width = image.SampleBytes == 8 ? 3 : static_cast<int>(image.SampleBytes / 2);
        iso_rescaling rescaling{};
        rescaling.stored =
            static_cast<iso_type>(ISO_INT8 + 2 * width + !ShortOf(this->Top, PixelRepresentation, 0));
        rescaling.bits = ShortOf(this->Top, BitsStored, 0);
        // The codecs deliver the stored bits at the low end.
        if (image.PixelOffset)
            rescaling.shift = std::max(0, ShortOf(this->Top, HighBit, 0) + 1 - rescaling.bits);
        rescaling.slope =
            this->Number(RescaleSequence, RescaleSlope, DecimalOf(this->Top, DoseGridScaling, 1));
        rescaling.intercept = this->Number(RescaleSequence, RescaleIntercept, 0);
        if (rescaling.slope == 0)
            throw Error("Its rescale slope is 0, which would erase the image. Export the series again.");
        return rescaling;
    }

    std::deque<Sequence> Kept; // GDCM parses some sequences on demand, and does not keep them
    const DataSet &Top;
    const DataSet *Shared, *Detector, *Own = nullptr;
    Sequence PerFrame;
    std::vector<double> Offsets;
    double Normal[3] = {};
    bool FramesArePlaced = false;
};

uint32_t LittleEndianAt(const std::string &bytes, size_t place)
{
    uint32_t value = 0;
    for (size_t i = 0; i < 4 && place + i < bytes.size(); i++)
        value |= uint32_t{static_cast<unsigned char>(bytes[place + i])} << 8 * i;
    return value;
}

[[noreturn]] void RefuseSize(const std::string &what, int64_t expected, int64_t found)
{
    throw Error("Expected " + std::to_string(expected) + " bytes " + what + ", but found " +
                std::to_string(found) + " bytes. The file is cut short or inconsistent; copy it again.");
}

// GDCM fills a cut-off fragment with zeros, so their lengths are checked here.
void CheckFragments(InputFile &file, int64_t start, const DicomImage &image)
{
    constexpr uint32_t itemTag = 0xE000FFFE;
    int64_t items = 0;
    for (std::string item; LittleEndianAt(item = file.Bytes(start, 8), 0) == itemTag; items++)
        start += 8 + int64_t{LittleEndianAt(item, 4)};
    if (start + 8 > file.Size())
        RefuseSize("or more in the file", start + 8, file.Size());
    if (items - 1 < image.FrameCount)
        throw Error("It claims " + std::to_string(image.FrameCount) + " frames, but holds at most " +
                    std::to_string(std::max<int64_t>(0, items - 1)) + ". Export it again.");
}

void LocatePixels(const std::string &path, const gdcm::Reader &reader, DicomImage &image)
{
    InputFile file(path);
    const DataSet &top = reader.GetFile().GetDataSet();
    const gdcm::TransferSyntax &syntax = reader.GetFile().GetHeader().GetDataSetTransferSyntax();
    const bool subsampled = TextOf(top, Photometric) == "YBR_FULL_422";
    int64_t expected = 0;
    if (__builtin_mul_overflow(image.FrameBytes(), image.FrameCount, &expected))
        expected = INT64_MAX;
    const std::string what = "for " + std::to_string(image.Columns) + " x " + std::to_string(image.Rows) +
                             " x " + std::to_string(image.FrameCount) + " pixels";
    // Small blank images pack better than this; no large one does.
    if (expected > 1 << 26 && expected / 4096 > file.Size())
        RefuseSize(what, expected, file.Size());
    if (syntax == gdcm::TransferSyntax::DeflatedExplicitVRLittleEndian)
        return;

    const auto start = static_cast<int64_t>(reader.GetStreamCurrentPosition());
    std::string before = start >= 12 && start <= file.Size() ? file.Bytes(start - 12, 12) : "";
    const bool little = LittleEndianAt(before, 0) == 0x00107FE0 || LittleEndianAt(before, 4) == 0x00107FE0;
    if (!little && LittleEndianAt(before, 0) != 0x1000E07F)
        RefuseSize(what, expected, 0);
    if (!little)
        std::reverse(before.begin() + 8, before.end());
    const int64_t length = LittleEndianAt(before, 8), found = std::min(length, file.Size() - start);
    if (length == UINT32_MAX)
        return CheckFragments(file, start, image);
    expected = subsampled ? expected / 3 * 2 : expected;
    if (found < expected || found - expected > std::max<int64_t>(1, image.FrameBytes() / 4))
        RefuseSize(what, expected, found);
    const bool interleaved = image.Samples == 1 || (!subsampled && !ShortOf(top, PlanarConfiguration, 0));
    if (little && interleaved && syntax != gdcm::TransferSyntax::ImplicitVRBigEndianPrivateGE)
        image.PixelOffset = start;
}

// GDCM gives wrong values for these, without a word.
void CheckDecoder(const gdcm::Reader &reader, const DicomImage &image)
{
    const gdcm::TransferSyntax &syntax = reader.GetFile().GetHeader().GetDataSetTransferSyntax();
    if ((syntax == gdcm::TransferSyntax::RLELossless && image.Samples > 1 && image.SampleBytes > 1) ||
        (syntax.GetSwapCode() == gdcm::SwapCode::BigEndian && image.SampleBytes > 2))
        throw Error("Its pixels are too wide for their encoding. Export it uncompressed and little-endian.");
}

void ReadFormat(const DataSet &top, DicomImage &image)
{
    const int bits = ShortOf(top, BitsAllocated, 0);
    const double frames = DecimalOf(top, NumberOfFrames, 1);
    const std::string colours = TextOf(top, Photometric);
    if ((bits != 8 && bits != 16 && bits != 32 && bits != 64) || (image.Samples != 1 && image.Samples != 3))
        throw Error("It has " + std::to_string(image.Samples) + " samples of " + std::to_string(bits) +
                    " bits per pixel, but only 1 or 3 of 8 to 64 bits are read. Convert it to NIfTI.");
    if (frames < 0 || frames > INT32_MAX)
        throw Error("Its number of frames is impossible. Export it again.");
    if (TextOf(top, ImageType).find("MOSAIC") != std::string::npos)
        throw Error("It is a mosaic, with many slices tiled into one picture. Convert it to NIfTI.");
    image.SampleBytes = bits / 8;
    image.FrameCount = std::max<int64_t>(1, std::llround(frames));
    if (top.FindDataElement(TagOf(ModalityLutSequence)) || colours == "PALETTE COLOR")
        AddWarning(image, "The values are the stored ones: the files' look-up table is not applied.");
    if (colours.compare(0, 8, "YBR_FULL") == 0)
        AddWarning(image, "The three components are luminance and chrominance (YBR), not RGB.");
}

template <typename T> std::string AsBytes(const T &value)
{
    return {reinterpret_cast<const char *>(&value), sizeof value};
}

DicomImage Identify(const DataSet &top)
{
    DicomImage image{};
    image.SeriesUid = Readable(TextOf(top, SeriesUid), false);
    image.InstanceUid = Readable(TextOf(top, InstanceUid), false);
    image.SeriesNumber = Readable(TextOf(top, SeriesNumber), false);
    const std::string description = TextOf(top, SeriesDescription);
    image.Description = Readable(description.empty() ? TextOf(top, Modality) : description,
                                 TextOf(top, CharacterSet) == "ISO_IR 192");
    image.Columns = ShortOf(top, Columns, 0);
    image.Rows = ShortOf(top, Rows, 0);
    image.Samples = ShortOf(top, SamplesPerPixel, 1);
    return image;
}

std::string Interleaved(const std::string &planes, const DicomImage &image)
{
    std::string pixels(planes.size(), '\0');
    const int64_t area = image.Columns * image.Rows, size = image.SampleBytes;
    for (int64_t plane = 0; plane < 3 * image.FrameCount; plane++)
        for (int64_t i = 0; i < area; i++)
            std::memcpy(&pixels[size * (3 * (plane / 3 * area + i) + plane % 3)],
                        &planes[size * (plane * area + i)], size);
    return pixels;
}

} // namespace

bool LooksLikeDicom(const std::string &path)
{
    const std::string start = InputFile::StartOf(path.c_str(), 132);
    if (start.size() < 132)
        return false;
    // Without the preamble, a file starts with one of the first, short elements of group 2 or 8.
    const uint32_t tag = LittleEndianAt(start, 0), length = LittleEndianAt(start, 4);
    const bool hasType = std::string("UL CS UI OB DA").find(start.substr(4, 2)) % 3 == 0 && start[4] > 'A';
    return start.compare(128, 4, "DICM") == 0 ||
           (((tag & 0xFFFF) == 2 || (tag & 0xFFFF) == 8) && tag >> 16 <= 0x20 &&
            (hasType || (tag >> 16 ? length > 0 && length < 100 && length % 2 == 0 : length == 4)));
}

std::string ReadDicomHeader(const std::string &path)
{
    gdcm::Reader reader;
    reader.SetFileName(path.c_str());
    if (!reader.ReadUpToTag(TagOf(PixelData), {TagOf(PixelData)}))
        throw Error("Its header is damaged or cut short. Copy it again.");
    const DataSet &top = reader.GetFile().GetDataSet();
    DicomImage image = Identify(top);
    if (image.Columns == 0 || image.Rows == 0) {
        if (gdcm::MediaStorage::IsImage(reader.GetFile().GetHeader().GetMediaStorage()))
            throw Error("Its header gives no size of the image, and may be cut short. Copy it again.");
        return {};
    }
    std::string frames;
    try {
        ReadFormat(top, image);
        LocatePixels(path, reader, image);
        CheckDecoder(reader, image);
        FrameReader frameReader(top);
        for (int64_t index = 0; index < image.FrameCount; index++)
            frames += AsBytes(frameReader.Read(index, image));
    } catch (const Error &error) {
        image.Problem = Readable(error.what());
        frames.clear();
    }
    return AsBytes(image) + frames;
}

std::string DecodeDicomPixels(const std::string &path, const DicomImage &image)
{
    const std::string failure =
        "Its pixels cannot be decoded. Copy it again, or export it without compression.";
    gdcm::PixmapReader reader;
    reader.SetFileName(path.c_str());
    if (!reader.Read())
        throw Error(failure);
    const gdcm::Pixmap &pixmap = reader.GetPixmap();
    const int64_t expected = image.FrameBytes() * image.FrameCount;
    if (static_cast<int64_t>(pixmap.GetBufferLength()) != expected || pixmap.GetColumns() != image.Columns)
        RefuseSize("of pixels", expected, static_cast<int64_t>(pixmap.GetBufferLength()));
    std::string pixels(expected, '\0');
    // The JPEG library decodes a damaged stream as best it can, and only prints a remark.
    if (!pixmap.GetBuffer(pixels.data()) || PrintedInJob().find("Corrupt JPEG data") != std::string::npos)
        throw Error(failure);
    return image.Samples == 3 && pixmap.GetPlanarConfiguration() ? Interleaved(pixels, image) : pixels;
}

} // namespace isolith
