#include "io/DicomFolder.h"

#include "io/Isolation.h"
#include "io/VolumeFile.h"

#include <vtkMath.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <set>

namespace isolith
{
namespace
{

namespace fs = std::filesystem;
using File = DicomFolder::File;

constexpr size_t mostEntries = 200000;

bool IsFolder(const fs::path &name)
{
    std::error_code ignored;
    return fs::is_directory(name, ignored);
}

bool StandsForFolder(const fs::path &name)
{
    return IsFolder(name) || iso_same_file_name(name.filename().c_str(), "DICOMDIR");
}

// Even without a sound start, a file of this name was meant as a slice. macOS adds hidden files beside them.
bool IsCandidate(const fs::path &path)
{
    return LooksLikeDicom(path) || (iso_same_file_name(path.extension().c_str(), ".dcm") &&
                                    path.filename().c_str()[0] != '.' && !IsFolder(path));
}

void RequireDicom(const std::string &path)
{
    if (!LooksLikeDicom(path))
        throw Error("It is no DICOM file, or is cut short at " + std::to_string(InputFile(path).Size()) +
                    " bytes. Copy it again, or choose another.");
}

fs::path FolderOf(const fs::path &name)
{
    return IsFolder(name) ? name : name.has_parent_path() ? name.parent_path() : ".";
}

// Calls `visit` with each entry until it returns false.
template <typename Visit> void Walk(const fs::path &folder, bool deep, Visit visit)
{
    std::error_code error;
    fs::recursive_directory_iterator entry(folder, fs::directory_options::skip_permission_denied, error), end;
    for (; !error && entry != end && visit(entry->path()); entry.increment(error))
        if (!deep)
            entry.disable_recursion_pending();
}

std::vector<fs::path> List(const std::string &name, bool deep)
{
    std::vector<fs::path> paths;
    Walk(FolderOf(name), deep, [&](const fs::path &path) {
        paths.push_back(path);
        return paths.size() <= mostEntries;
    });
    if (paths.size() > mostEntries)
        throw Error("The folder has more than " + std::to_string(mostEntries) +
                    " entries. Open the folder of one study.");
    std::sort(paths.begin(), paths.end());
    return paths;
}

std::string FingerprintOf(const std::vector<fs::path> &paths)
{
    std::string text;
    std::error_code ignored;
    for (const fs::path &path : paths)
        text += path.string() + " " + std::to_string(fs::file_size(path, ignored)) + " " +
                std::to_string(fs::last_write_time(path, ignored).time_since_epoch().count()) + "\n";
    return text;
}

bool IsImage(const File &file)
{
    return file.Image.Rows > 0;
}

std::string SeriesOf(const DicomImage &image)
{
    return std::string(image.SeriesUid.data()) + "|" + image.SeriesNumber.data();
}

std::string SizeText(const DicomImage &image)
{
    return std::to_string(image.Columns) + " x " + std::to_string(image.Rows);
}

// The same for a file and its copy.
std::string IdentityOf(const File &file)
{
    const auto *origin = reinterpret_cast<const char *>(file.Frames[0].Slice.origin);
    const std::string uid = file.Image.InstanceUid[0] ? file.Image.InstanceUid.data() : file.Path;
    return uid + "|" + SeriesOf(file.Image) + "|" + std::to_string(file.Frames[0].Slice.number) + "|" +
           std::string(origin, sizeof(iso_slice::origin));
}

template <typename Key> int32_t IdIn(std::map<Key, int32_t> &ids, const Key &key)
{
    return ids.emplace(key, static_cast<int32_t>(ids.size())).first->second;
}

[[noreturn]] void Refuse(const File &file)
{
    throw Error("The slice '" + file.Path +
                "': " + (file.Damage.empty() ? file.Image.Problem.data() : file.Damage));
}

bool IsUnusable(const File &file)
{
    return !file.Damage.empty() || file.Image.Problem[0];
}

} // namespace

bool DicomFolder::HoldsDicom(const std::string &name)
{
    if (!IsFolder(name))
        return IsCandidate(name);
    bool found = false;
    for (const bool deep : {false, true})
        Walk(name, deep, [&, tries = 0](const fs::path &path) mutable {
            found = found || LooksLikeDicom(path);
            return !found && ++tries < 2000;
        });
    return found;
}

DicomFolder::DicomFolder(const std::string &name, Run &run) : Name(name)
{
    if (!IsFolder(name))
        RequireDicom(name);
    for (const bool deep : {false, true}) {
        const std::vector<fs::path> paths = List(name, deep);
        this->Deep = deep;
        this->Fingerprint = FingerprintOf(paths);
        this->ReadHeaders(paths, run);
        if (!StandsForFolder(name) || std::any_of(this->Files.begin(), this->Files.end(), IsImage))
            break;
    }
    this->MakeStacks(run);
}

bool DicomFolder::IsCurrent(const std::string &name) const
{
    return name == this->Name && FingerprintOf(List(name, this->Deep)) == this->Fingerprint;
}

void DicomFolder::ReadHeaders(const std::vector<fs::path> &paths, Run &run)
{
    this->Files.clear();
    IsolatedJobs jobs;
    for (const fs::path &path : paths) {
        run.Progress(0);
        if (!IsCandidate(path))
            continue;
        this->Files.emplace_back().Path = path;
        std::error_code ignored;
        jobs.MemoryPerJob =
            std::max(jobs.MemoryPerJob, 16 * static_cast<int64_t>(fs::file_size(path, ignored)));
    }
    jobs.Count = this->Files.size();
    jobs.Work = [&](size_t job) {
        RequireDicom(this->Files[job].Path);
        return ReadDicomHeader(this->Files[job].Path);
    };
    jobs.Failed = [&](size_t job, const std::string &reason) { this->Files[job].Damage = reason; };
    jobs.Succeeded = [&](size_t job, const std::string &bytes) {
        File &file = this->Files[job];
        if (bytes.empty())
            return;
        std::memcpy(&file.Image, bytes.data(), sizeof file.Image);
        file.Frames.resize((bytes.size() - sizeof file.Image) / sizeof(DicomFrame));
        std::copy(bytes.begin() + sizeof file.Image, bytes.end(),
                  reinterpret_cast<char *>(file.Frames.data()));
    };
    RunIsolated(jobs, run);
}

std::vector<iso_slice> DicomFolder::CollectSlices()
{
    std::multimap<int64_t, size_t> byNumber;
    std::set<std::string> seen;
    for (size_t index = 0; index < this->Files.size(); index++)
        if (const File &file = this->Files[index];
            !file.Frames.empty() && seen.insert(IdentityOf(file)).second)
            byNumber.emplace(file.Frames[0].Slice.number, index);

    std::vector<iso_slice> slices;
    std::map<std::string, int32_t> seriesIds;
    std::map<size_t, int32_t> phaseIds;
    std::map<int32_t, int> unplaced;
    for (const auto &[number, index] : byNumber) {
        const File &file = this->Files[index];
        const DicomImage &image = file.Image;
        const int32_t series =
            IdIn(seriesIds, SeriesOf(image) + "|" + SizeText(image) + "|" + std::to_string(image.Samples) +
                                (image.HasPosition ? "" : "?"));
        for (size_t frame = 0; frame < file.Frames.size(); frame++) {
            iso_slice &slice = slices.emplace_back(file.Frames[frame].Slice);
            slice.series = series;
            slice.phase = IdIn(phaseIds, file.Frames[frame].Phase);
            slice.id = static_cast<int32_t>(this->Sources.size());
            this->Sources.push_back({index, frame});
            if (image.HasPosition || image.FrameCount > 1)
                continue;
            double normal[3];
            vtkMath::Cross(slice.step[0], slice.step[1], normal);
            const double height = unplaced[series]++ * image.SliceSpacing / vtkMath::Norm(normal);
            for (int axis = 0; axis < 3; axis++)
                slice.origin[axis] = height * normal[axis];
        }
    }
    return slices;
}

void DicomFolder::MakeStacks(Run &run)
{
    std::vector<iso_slice> slices = this->CollectSlices();
    Require(iso_slices_sort(slices.data(), static_cast<int32_t>(slices.size()), run.Context()), run);
    this->Stacks.resize(slices.empty() ? 0 : slices.back().stack + 1);
    for (const iso_slice &slice : slices)
        this->Stacks[slice.stack].Slices.push_back(slice);
    const auto sizeOf = [&](const Stack &stack) {
        const DicomImage &image = this->FileOf(stack.Slices[0]).Image;
        return std::make_pair(stack.Slices.size(), image.Columns * image.Rows);
    };
    std::stable_sort(this->Stacks.begin(), this->Stacks.end(),
                     [&](const Stack &a, const Stack &b) { return sizeOf(a) > sizeOf(b); });
    std::map<std::string, int> uses;
    for (Stack &stack : this->Stacks) {
        const DicomImage &image = this->FileOf(stack.Slices[0]).Image;
        stack.Label = image.SeriesNumber.data() + std::string(image.SeriesNumber[0] ? ": " : "") +
                      image.Description.data() + " (" + SizeText(image) + " x " +
                      std::to_string(stack.Slices.size()) + ")";
        if (const int use = ++uses[stack.Label]; use > 1)
            stack.Label += " #" + std::to_string(use);
    }
}

const File *DicomFolder::OpenedFile() const
{
    const fs::path opened = FolderOf(this->Name) / fs::path(this->Name).filename();
    const auto found = std::find_if(this->Files.begin(), this->Files.end(),
                                    [&](const File &file) { return opened == file.Path; });
    return found == this->Files.end() || StandsForFolder(this->Name) ? nullptr : &*found;
}

const DicomFolder::Stack &DicomFolder::Find(const std::string &series) const
{
    const File *opened = series.empty() ? this->OpenedFile() : nullptr;
    if (opened && IsUnusable(*opened))
        Refuse(*opened);
    const std::string identity = opened && IsImage(*opened) ? IdentityOf(*opened) : "";
    std::string labels;
    for (const Stack &stack : this->Stacks) {
        const DicomImage &image = this->FileOf(stack.Slices[0]).Image;
        const auto isOpened = [&](const iso_slice &slice) {
            return IdentityOf(this->FileOf(slice)) == identity;
        };
        if (series.empty()
                ? identity.empty() || std::any_of(stack.Slices.begin(), stack.Slices.end(), isOpened)
                : series == stack.Label || series == image.SeriesUid.data() ||
                      series == image.SeriesNumber.data() || series == image.Description.data())
            return stack;
        labels += (labels.empty() ? "'" : ", '") + stack.Label + "'";
    }
    if (!labels.empty())
        throw Error("There is no series '" + series + "'. Set Series to one of " + labels + ".");
    if (const auto bad = std::find_if(this->Files.begin(), this->Files.end(), IsUnusable);
        bad != this->Files.end())
        Refuse(*bad);
    throw Error("There are no DICOM images here. Choose a slice of a series, or its folder.");
}

void DicomFolder::ReportRest(const Stack &chosen, Run &run) const
{
    const DicomImage &image = this->FileOf(chosen.Slices[0]).Image;
    std::vector<const File *> skipped;
    for (const File &file : this->Files) {
        if (file.Image.Problem[0] && SeriesOf(file.Image) == SeriesOf(image))
            Refuse(file);
        if (!file.Damage.empty() || (file.Image.Problem[0] && StandsForFolder(this->Name)))
            skipped.push_back(&file);
    }
    if (!skipped.empty())
        WarnOnReading(std::to_string(skipped.size()) +
                          " DICOM file(s) cannot be read and are left out, so slices "
                          "may be missing. The first is '" +
                          skipped[0]->Path + "': " + skipped[0]->Damage + skipped[0]->Image.Problem.data(),
                      run);
    const auto siblings = std::count_if(this->Stacks.begin(), this->Stacks.end(), [&](const Stack &stack) {
        return SeriesOf(this->FileOf(stack.Slices[0]).Image) == SeriesOf(image);
    });
    if (siblings > 1)
        WarnOnReading("The series holds " + std::to_string(siblings) +
                          " stacks that differ in time, echo, size or orientation. This is '" + chosen.Label +
                          "'; Series chooses another.",
                      run);
}

const DicomFolder::Stack &DicomFolder::Choose(const std::string &series, Run &run) const
{
    const Stack &stack = this->Find(series);
    this->ReportRest(stack, run);
    if (const File *opened = this->OpenedFile(); opened && !IsImage(*opened) && series.empty())
        WarnOnReading("It holds no image, so the largest series beside it is read.", run);
    for (const iso_slice &slice : stack.Slices)
        if (const DicomImage &image = this->FileOf(slice).Image; image.Warning[0])
            WarnOnReading(image.Warning.data(), run);
    if (!this->FileOf(stack.Slices[0]).Image.HasPosition && stack.Slices.size() > 1)
        WarnOnReading("The files give no positions, so the slices are stacked evenly, by their numbers.",
                      run);
    return stack;
}

} // namespace isolith
