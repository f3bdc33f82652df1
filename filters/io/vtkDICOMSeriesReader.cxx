#include "vtkDICOMSeriesReader.h"

#include "common/Output.h"
#include "io/DicomFolder.h"
#include "io/Isolation.h"
#include "io/VolumeFile.h"

#include <vtkObjectFactory.h>
#include <vtkStringArray.h>

#include <cstring>
#include <map>

vtkStandardNewMacro(vtkDICOMSeriesReader);

namespace
{

using isolith::CountOf;
using isolith::DicomFolder;
using isolith::Error;
using isolith::Run;

constexpr const char *automatic = "Automatic";

class DicomVolume : public isolith::VolumeFile
{
public:
    DicomVolume(std::shared_ptr<const DicomFolder> folder, const DicomFolder::Stack &chosen, bool resample,
                Run &run)
        : Folder(std::move(folder))
    {
        const isolith::DicomImage &image = this->Folder->FileOf(chosen.Slices[0]).Image;
        this->Stack = {chosen.Slices.data(),
                       {image.Columns, image.Rows, static_cast<int64_t>(chosen.Slices.size())},
                       image.SliceSpacing};
        for (const iso_slice &slice : chosen.Slices)
            this->Rescalings.push_back(
                this->Folder->FileOf(slice).Frames[this->SourceOf(slice).Frame].Rescaling);
        this->Type = this->PixelType = iso_rescaled_type(this->Rescalings.data(), this->Stack.size[2]);
        this->Components = static_cast<int>(image.Samples);
        this->OnGrid = iso_stack_grid(&this->Stack, &this->Grid);
        if (!chosen.Slices[0].in_fan)
            isolith::Require(iso_grid_check(&this->Grid, run.Context()), run);
        iso_stack_find_gaps(&this->Stack, run.Context());
        if (resample)
            this->PrepareResampling(run);
    }

    vtkSmartPointer<vtkDataArray> ReadValues(const iso_volume_part &box, int64_t, Run &run) override
    {
        return this->ArrayOf(this->Resampled ? this->Resample(box, run) : this->ReadPixels(box, run), box);
    }

    vtkSmartPointer<vtkDataArray> ReadPoints(const iso_volume_part &box, Run &run) override
    {
        const isolith::Array<double> points = isolith::NewArray<double>("Points", CountOf(box), 3);
        iso_stack_points(&this->Stack, &box, run.Context(), points->GetPointer(0));
        return points;
    }

private:
    const DicomFolder::Source &SourceOf(const iso_slice &slice) const
    {
        return this->Folder->Sources[slice.id];
    }

    void PrepareResampling(Run &run)
    {
        iso_grid upright;
        isolith::Require(iso_stack_upright_grid(&this->Stack, run.Context(), &upright), run);
        if (this->OnGrid && std::equal(upright.step[2], upright.step[2] + 3, this->Grid.step[2]))
            return;
        if (this->Components != 1)
            throw Error("Colour images cannot be resampled. Switch Resample off.");
        this->Resampled = this->OnGrid = true;
        this->Grid = upright;
        this->Type = iso_type_size(this->PixelType) > 4 ? ISO_FLOAT64 : ISO_FLOAT32;
    }

    Block Resample(const iso_volume_part &box, Run &run)
    {
        // The same for every piece and slab, so that they fit together.
        const iso_volume_part firstSlice{{0, 0, 0}, {this->Stack.size[0], this->Stack.size[1], 1}};
        run.Stage(0, 0.02);
        const Block first = this->ReadPixels(firstSlice, run);
        const iso_array firstPixels{first.get(), this->PixelType, CountOf(firstSlice)};
        double range[2];
        iso_array_range(&firstPixels, run.Context(), range);

        run.Stage(0.02, 0.6);
        const iso_volume_part needed = iso_stack_needed(&this->Stack, &this->Grid, &box);
        const Block slices = this->ReadPixels(needed, run);
        const iso_array pixels{slices.get(), this->PixelType, CountOf(needed)};
        run.Stage(0.6, 1);
        Block values = NewBlock(CountOf(box), this->Type);
        run.Check(iso_stack_resample(&this->Stack, &pixels, range[0], &this->Grid, &box, this->Type,
                                     run.Context(), values.get()));
        return values;
    }

    // Rescales the box's part of slice k.
    void Store(const char *frame, int64_t k, const iso_volume_part &box, void *values) const
    {
        const iso_rescaling &rescaling = this->Rescalings[k];
        const int64_t length = box.size[0] * this->Components;
        for (int64_t j = 0; j < box.size[1]; j++) {
            const int64_t from = (box.first[0] + this->Stack.size[0] * (box.first[1] + j)) * this->Components;
            const int64_t to = length * (j + box.size[1] * (k - box.first[2]));
            iso_rescale(&rescaling, frame + from * iso_type_size(rescaling.stored), length, this->PixelType,
                        static_cast<char *>(values) + to * iso_type_size(this->PixelType));
        }
    }

    void ReadPlainSlice(int64_t k, const iso_volume_part &box, void *values) const
    {
        const DicomFolder::File &file = this->Folder->FileOf(this->Stack.slices[k]);
        const int64_t size = file.Image.FrameBytes();
        const auto frame = static_cast<int64_t>(this->SourceOf(this->Stack.slices[k]).Frame);
        const std::string bytes =
            isolith::InputFile(file.Path).Bytes(file.Image.PixelOffset + frame * size, size);
        if (static_cast<int64_t>(bytes.size()) != size)
            throw Error("The slice '" + file.Path + "' has changed since it was opened. Reload the files.");
        this->Store(bytes.data(), k, box, values);
    }

    // `packed` lists the slices that each file is to give.
    void DecodeSlices(const std::map<size_t, std::vector<int64_t>> &packed, const iso_volume_part &box,
                      void *values, Run &run) const
    {
        std::vector<size_t> files;
        isolith::IsolatedJobs jobs;
        for (const auto &[index, slices] : packed) {
            const isolith::DicomImage &image = this->Folder->Files[index].Image;
            files.push_back(index);
            jobs.MemoryPerJob = std::max(jobs.MemoryPerJob, 16 * image.FrameBytes() * image.FrameCount);
        }
        jobs.Count = files.size();
        const auto fileOf = [&](size_t job) -> const DicomFolder::File & {
            return this->Folder->Files[files[job]];
        };
        jobs.Work = [&](size_t job) {
            return isolith::DecodeDicomPixels(fileOf(job).Path, fileOf(job).Image);
        };
        jobs.Failed = [&](size_t job, const std::string &reason) {
            throw Error("The slice '" + fileOf(job).Path + "': " + reason);
        };
        jobs.Succeeded = [&](size_t job, const std::string &frames) {
            for (const int64_t k : packed.at(files[job]))
                this->Store(
                    &frames[this->SourceOf(this->Stack.slices[k]).Frame * fileOf(job).Image.FrameBytes()], k,
                    box, values);
        };
        isolith::RunIsolated(jobs, run);
    }

    Block ReadPixels(const iso_volume_part &box, Run &run) const
    {
        Block values = NewBlock(CountOf(box) * this->Components, this->PixelType);
        std::map<size_t, std::vector<int64_t>> packed;
        for (int64_t k = box.first[2]; k < box.first[2] + box.size[2]; k++)
            if (this->Folder->FileOf(this->Stack.slices[k]).Image.PixelOffset) {
                this->ReadPlainSlice(k, box, values.get());
                run.Progress(static_cast<double>(k - box.first[2]) / static_cast<double>(box.size[2]));
            } else {
                packed[this->SourceOf(this->Stack.slices[k]).File].push_back(k);
            }
        this->DecodeSlices(packed, box, values.get(), run);
        return values;
    }

    std::shared_ptr<const DicomFolder> Folder;
    iso_stack Stack{};
    std::vector<iso_rescaling> Rescalings;
    iso_type PixelType = ISO_UINT8;
    bool Resampled = false;
};

} // namespace

vtkDICOMSeriesReader::vtkDICOMSeriesReader()
{
    this->SetSeries(automatic);
}

vtkDICOMSeriesReader::~vtkDICOMSeriesReader()
{
    delete[] this->Series;
}

int vtkDICOMSeriesReader::CanReadFile(const char *fileName)
{
    return fileName && DicomFolder::HoldsDicom(fileName);
}

vtkStringArray *vtkDICOMSeriesReader::GetAvailableSeries()
{
    this->AvailableSeries->Reset();
    this->AvailableSeries->InsertNextValue(automatic);
    for (size_t i = 0; this->Folder && i < this->Folder->Stacks.size(); i++)
        this->AvailableSeries->InsertNextValue(this->Folder->Stacks[i].Label);
    return this->AvailableSeries;
}

std::unique_ptr<isolith::VolumeFile> vtkDICOMSeriesReader::Open(Run &run)
{
    if (!this->Folder || !this->Folder->IsCurrent(this->GetFileName())) {
        this->Folder.reset();
        this->Folder = std::make_shared<DicomFolder>(this->GetFileName(), run);
    }
    const bool chosen = this->Series && std::strcmp(this->Series, automatic) != 0;
    const DicomFolder::Stack &stack = this->Folder->Choose(chosen ? this->Series : "", run);
    return std::make_unique<DicomVolume>(this->Folder, stack, this->Resample, run);
}
