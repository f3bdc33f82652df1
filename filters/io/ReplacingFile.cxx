#include "io/ReplacingFile.h"

#include "common/Run.h"

#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace isolith
{
namespace
{

[[noreturn]] void Fail(int code)
{
    throw Error(std::string(std::strerror(code)) +
                ". Check that the folder exists, may be written to, and has room.");
}

} // namespace

ReplacingFile::ReplacingFile(const std::string &path)
{
    // A symbolic link stays one: the file behind it is replaced.
    char resolved[PATH_MAX];
    this->Target = realpath(path.c_str(), resolved) ? resolved : path;
    struct stat previous = {};
    const bool exists = stat(this->Target.c_str(), &previous) == 0;
    if (exists && !S_ISREG(previous.st_mode))
        throw Error("It is no ordinary file. Choose another name.");
    if (exists && access(this->Target.c_str(), W_OK) != 0)
        throw Error("It is write-protected. Choose another name.");

    const std::string folder = this->Target.substr(0, this->Target.rfind('/') + 1);
    for (int attempt = 0; this->Descriptor < 0; attempt++) {
        this->Temporary = folder + ".isolith-" + std::to_string(getpid()) + "-" + std::to_string(attempt);
        this->Descriptor = open(this->Temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (this->Descriptor < 0 && errno != EEXIST)
            Fail(errno);
    }
    if (exists)
        fchmod(this->Descriptor, previous.st_mode & 0777);
}

ReplacingFile::~ReplacingFile()
{
    close(this->Descriptor);
    if (!this->Temporary.empty())
        unlink(this->Temporary.c_str());
}

bool ReplacingFile::Write(void *file, const void *bytes, size_t count)
{
    auto *self = static_cast<ReplacingFile *>(file);
    for (size_t done = 0; done < count && !self->WriteError;) {
        const ssize_t written =
            write(self->Descriptor, static_cast<const char *>(bytes) + done, count - done);
        if (written >= 0)
            done += static_cast<size_t>(written);
        else if (errno != EINTR)
            self->WriteError = errno;
    }
    return !self->WriteError;
}

void ReplacingFile::CheckWrites() const
{
    if (this->WriteError)
        Fail(this->WriteError);
}

void ReplacingFile::Commit()
{
    this->CheckWrites();
    // Some file systems report a full disk only now; others cannot synchronise at all.
    if (fsync(this->Descriptor) != 0 && errno != EINVAL)
        Fail(errno);
    if (std::rename(this->Temporary.c_str(), this->Target.c_str()) != 0)
        Fail(errno);
    this->Temporary.clear();
}

} // namespace isolith
