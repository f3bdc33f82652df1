#include "wrap/Gmsh.h"

#include "common/Run.h"

#include <vtksys/SystemTools.hxx>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <locale>
#include <thread>
#include <unordered_map>
#include <utility>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace isolith
{
namespace
{

constexpr int32_t TriangleType = 2, TetrahedronType = 4;
constexpr const char *Remedy = " Check that Gmsh 4 is installed and runs, or turn Tetrahedralize off.";

// A failure that another of Gmsh's methods may not have.
struct MeshingFailure : Error {
    using Error::Error;
};

class PrivateFolder
{
public:
    PrivateFolder()
    {
        const char *chosen = std::getenv("TMPDIR");
        const std::string parent = chosen && *chosen ? chosen : "/tmp";
        this->Path = (parent[0] == '/' ? "" : vtksys::SystemTools::GetCurrentWorkingDirectory() + "/") +
                     parent + "/isolith-XXXXXX";
        if (!mkdtemp(this->Path.data()))
            throw Error("Cannot make a folder for Gmsh in " + parent + ": " + std::strerror(errno) +
                        ". Set TMPDIR to a folder that can be written.");
    }
    PrivateFolder(const PrivateFolder &) = delete;
    PrivateFolder &operator=(const PrivateFolder &) = delete;
    ~PrivateFolder() { vtksys::SystemTools::RemoveADirectory(this->Path); }

    std::string Path;
};

std::vector<char *> PointersTo(std::vector<std::string> &texts)
{
    std::vector<char *> pointers(texts.size() + 1, nullptr);
    for (size_t i = 0; i < texts.size(); i++)
        pointers[i] = texts[i].data();
    return pointers;
}

// Keeps Gmsh from the user's saved options, and from the MPI job that the host may be part of.
std::vector<std::string> EnvironmentIn(const std::string &folder)
{
    std::vector<std::string> variables = {"GMSH_HOME=" + folder, "TMPDIR=" + folder, "OMP_NUM_THREADS=1"};
    for (char **variable = environ; *variable; variable++) {
        bool isKept = true;
        for (const char *prefix : {"GMSH_HOME=", "TMPDIR=", "OMP_", "OMPI_", "PMI"})
            isKept = isKept && std::strncmp(*variable, prefix, std::strlen(prefix)) != 0;
        if (isKept)
            variables.emplace_back(*variable);
    }
    return variables;
}

// Leads a process group of its own, so that a wrapper script's children end with it.
class Child
{
public:
    Child(std::vector<std::string> arguments, const std::string &folder)
    {
        std::vector<std::string> variables = EnvironmentIn(folder);
        const std::vector<char *> argumentList = PointersTo(arguments), variableList = PointersTo(variables);
        posix_spawn_file_actions_t actions;
        posix_spawnattr_t attributes;
        posix_spawn_file_actions_init(&actions);
        posix_spawnattr_init(&attributes);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
        const bool isReady =
            posix_spawn_file_actions_addchdir_np(&actions, folder.c_str()) == 0 &&
            posix_spawn_file_actions_addopen(&actions, 0, "/dev/null", O_RDONLY, 0) == 0 &&
            posix_spawn_file_actions_addopen(&actions, 1, "log", O_WRONLY | O_CREAT, 0600) == 0 &&
            posix_spawn_file_actions_adddup2(&actions, 1, 2) == 0;
        const int failure = isReady ? posix_spawn(&this->Id, argumentList[0], &actions, &attributes,
                                                  argumentList.data(), variableList.data())
                                    : ENOMEM;
        posix_spawnattr_destroy(&attributes);
        posix_spawn_file_actions_destroy(&actions);
        if (failure)
            throw Error("Cannot start Gmsh (" + arguments[0] + "): " + std::strerror(failure) + "." + Remedy);
    }
    Child(const Child &) = delete;
    Child &operator=(const Child &) = delete;

    ~Child()
    {
        if (this->HasEnded())
            return;
        kill(-this->Id, SIGKILL);
        while (waitpid(this->Id, nullptr, 0) < 0 && errno == EINTR) {
        }
    }

    // A host that reaps its children itself leaves the status at 0, and the output then decides.
    bool HasEnded() { return this->Ended = this->Ended || waitpid(this->Id, &this->Status, WNOHANG) != 0; }

    int Status = 0;

private:
    pid_t Id = 0;
    bool Ended = false;
};

template <typename T> void Write(std::ostream &stream, const T &value)
{
    stream.write(reinterpret_cast<const char *>(&value), sizeof value);
}

template <typename T> T Read(std::istream &stream)
{
    T value{};
    stream.read(reinterpret_cast<char *>(&value), sizeof value);
    return value;
}

void WriteFile(const std::string &path, const std::function<void(std::ostream &)> &write)
{
    std::ofstream file;
    file.imbue(std::locale::classic());
    file.open(path, std::ios::binary);
    write(file);
    file.close();
    if (!file)
        throw Error("Cannot write " + path +
                    " for Gmsh. Free some disk space, or set TMPDIR to another folder.");
}

// Format 2.2 in binary, which carries every bit of a coordinate. Each shell is a surface of its own.
void WriteSurface(std::ostream &file, const iso_fill_request &request)
{
    const iso_mesh &mesh = request.surface;
    file << "$MeshFormat\n2.2 1 8\n";
    Write<int32_t>(file, 1);
    file << "\n$EndMeshFormat\n$Nodes\n" << mesh.point_count << "\n";
    for (int64_t i = 0; i < mesh.point_count; i++) {
        Write(file, static_cast<int32_t>(i + 1));
        Write(file, std::array{mesh.points[3 * i], mesh.points[3 * i + 1], mesh.points[3 * i + 2]});
    }
    file << "\n$EndNodes\n$Elements\n" << mesh.triangle_count << "\n";
    Write(file, std::array{TriangleType, mesh.triangle_count, 2});
    for (int32_t i = 0; i < mesh.triangle_count; i++) {
        const int32_t *ids = mesh.triangles + 3 * static_cast<int64_t>(i);
        Write(file, std::array{i + 1, 0, request.shells[i] + 1, ids[0] + 1, ids[1] + 1, ids[2] + 1});
    }
    file << "\n$EndElements\n";
}

// Gmsh is asked for no inner points and no optimisation: on a mesh without the first, the second can take
// minutes.
void WriteScript(std::ostream &file, const iso_fill_request &request)
{
    constexpr int Delaunay = 1, Hxt = 10;
    file << "Merge \"surface.msh\";\nMesh.Algorithm3D = " << (request.attempt == 1 ? Delaunay : Hxt) << ";\n"
         << "Mesh.MeshSizeExtendFromBoundary = " << (request.attempt > 0) << ";\n"
         << "Mesh.Optimize = " << (request.attempt > 0) << ";\n";
    std::vector<std::string> cavities(request.shell_count);
    for (int32_t i = 0; i < request.shell_count; i++) {
        file << "Surface Loop(" << i + 1 << ") = {" << i + 1 << "};\n";
        if (request.outer_shells[i] != i)
            cavities.at(request.outer_shells[i]) += ", " + std::to_string(i + 1);
    }
    for (int32_t i = 0; i < request.shell_count; i++)
        if (request.outer_shells[i] == i)
            file << "Volume(" << i + 1 << ") = {" << i + 1 << cavities[i] << "};\n";
    file << "Physical Volume(1) = {Volume{:}};\n";
}

// Skips to a section and gives its number of items.
long CountOf(std::istream &file, const char *section)
{
    std::string line;
    while (std::getline(file, line) && line != section) {
    }
    return std::getline(file, line) ? std::strtol(line.c_str(), nullptr, 10) : 0;
}

bool ReadVolume(const std::string &path, std::vector<double> &points, std::vector<int32_t> &tetrahedra)
{
    std::ifstream file(path, std::ios::binary);
    std::unordered_map<int32_t, int32_t> ids; // plus one, so that an unknown tag gives a wrong id
    for (long left = CountOf(file, "$Nodes"); left > 0 && file; left--) {
        ids[Read<int32_t>(file)] = static_cast<int32_t>(points.size() / 3 + 1);
        const auto point = Read<std::array<double, 3>>(file);
        points.insert(points.end(), point.begin(), point.end());
    }
    for (long left = CountOf(file, "$Elements"); left > 0 && file;) {
        const auto [type, count, tags] = Read<std::array<int32_t, 3>>(file);
        if (type != TetrahedronType || count < 1 || tags < 0)
            return false;
        for (int32_t i = 0; i < count && file; i++, left--) {
            file.ignore(4 * (1 + static_cast<std::streamsize>(tags)));
            for (const int32_t tag : Read<std::array<int32_t, 4>>(file))
                tetrahedra.push_back(ids[tag] - 1);
        }
    }
    return file && !tetrahedra.empty();
}

// Gmsh's first error, or else its last words.
std::string ComplaintIn(const std::string &log)
{
    std::ifstream file(log);
    std::string complaint;
    for (std::string line; complaint.rfind("Error", 0) != 0 && std::getline(file, line);)
        if (!line.empty())
            complaint = line.substr(0, 300);
    return complaint.empty() ? "" : " It said: \"" + complaint + "\".";
}

void WaitFor(Child &child, double seconds, iso_context *context)
{
    const auto start = std::chrono::steady_clock::now();
    while (!child.HasEnded()) {
        if (context->progress && !context->progress(context->user, context->stage_start))
            throw Aborted();
        if (std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() > seconds)
            throw MeshingFailure("Gmsh did not finish in " + std::to_string(static_cast<long>(seconds)) +
                                 " seconds. Try another TargetTriangles, or turn Tetrahedralize off.");
        std::this_thread::sleep_for(std::chrono::milliseconds(4));
    }
}

} // namespace

Gmsh::Gmsh()
{
    const char *chosen = std::getenv("ISOLITH_GMSH");
    const std::string name = chosen && *chosen ? chosen : "gmsh";
    // Not FindProgram, which also tries the current folder, where anybody's files may lie.
    std::vector<std::string> folders = {""};
    if (name.find('/') == std::string::npos) {
        folders.clear();
        vtksys::SystemTools::GetPath(folders);
    }
    for (const std::string &folder : folders) {
        const std::string path = folder.empty() ? name : std::string(folder).append("/").append(name);
        if (path.find('/') != std::string::npos && access(path.c_str(), X_OK) == 0 &&
            !vtksys::SystemTools::FileIsDirectory(path)) {
            this->Program =
                path[0] == '/' ? path : vtksys::SystemTools::GetCurrentWorkingDirectory() + "/" + path;
            return;
        }
    }
    throw Error("Gmsh makes the tetrahedra, but the program '" + name +
                "' was not found. Install it (on Debian: apt-get install gmsh), set the environment variable "
                "ISOLITH_GMSH to its path, or turn Tetrahedralize off.");
}

void Gmsh::Run(const iso_fill_request &request, iso_context *context)
{
    const PrivateFolder folder;
    WriteFile(folder.Path + "/surface.msh", [&](std::ostream &file) { WriteSurface(file, request); });
    WriteFile(folder.Path + "/fill.geo", [&](std::ostream &file) { WriteScript(file, request); });
    Child child({this->Program, "fill.geo", "-3", "-nt", "1", "-v", "2", "-format", "msh2", "-bin", "-o",
                 "volume.msh"},
                folder.Path);
    WaitFor(child, 60 + 0.002 * request.surface.triangle_count, context);
    this->Points.clear();
    this->Tetrahedra.clear();
    if (child.Status == 0 && ReadVolume(folder.Path + "/volume.msh", this->Points, this->Tetrahedra))
        return;
    const std::string how =
        WIFSIGNALED(child.Status) ? "was ended by signal " + std::to_string(WTERMSIG(child.Status))
        : child.Status != 0       ? "failed with status " + std::to_string(WEXITSTATUS(child.Status))
                                  : "gave no tetrahedra";
    throw MeshingFailure("Gmsh " + how + "." + ComplaintIn(folder.Path + "/log") + Remedy);
}

// No exception may pass through the core's frames.
iso_status Gmsh::Fill(void *gmsh, const iso_fill_request *request, iso_context *context,
                      iso_fill_result *result)
{
    const auto fail = [context](iso_status status, const char *message) {
        std::snprintf(context->message, sizeof context->message, "%s", message);
        return status;
    };
    Gmsh &self = *static_cast<Gmsh *>(gmsh);
    try {
        self.Run(*request, context);
    } catch (const Aborted &) {
        return fail(ISO_ABORTED, "Aborted.");
    } catch (const MeshingFailure &failure) {
        return fail(ISO_FAILED, failure.what());
    } catch (const std::bad_alloc &) {
        return fail(ISO_OUT_OF_MEMORY, "Out of memory. Free some memory, or lower TargetTriangles.");
    } catch (const std::exception &error) {
        return fail(ISO_INVALID_INPUT, error.what());
    }
    *result = {self.Points.data(), self.Tetrahedra.data(), static_cast<int32_t>(self.Points.size() / 3),
               static_cast<int32_t>(self.Tetrahedra.size() / 4)};
    return ISO_OK;
}

} // namespace isolith
