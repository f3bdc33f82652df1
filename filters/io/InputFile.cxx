#include "io/InputFile.h"

#include "common/Run.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <vector>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

namespace isolith
{

InputFile::InputFile(const std::string &path, Packing packing)
{
    // Opening a pipe or a device could wait for ever.
    struct stat status = {};
    if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode))
        throw Error("It is no ordinary file. Choose a file.");
    this->Descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (this->Descriptor < 0)
        throw Error(std::string(std::strerror(errno)) + ". Check the name and the permissions.");
    this->StoredSize = status.st_size;

    unsigned char bytes[4] = {};
    if (packing == Plain || this->Read(0, bytes, 3) < 3 || std::memcmp(bytes, "\x1f\x8b\x08", 3) != 0)
        return;
    this->Read(this->StoredSize - 4, bytes, 4);
    for (int i = 0; i < 4; i++)
        this->GzipSize |= uint32_t{bytes[i]} << 8 * i;
    this->Gzip = gzdopen(this->Descriptor, "rb");
    if (!this->Gzip) {
        close(this->Descriptor);
        throw std::bad_alloc();
    }
    gzbuffer(this->Gzip, 1 << 16);
}

InputFile::~InputFile()
{
    if (this->Gzip)
        gzclose(this->Gzip);
    else
        close(this->Descriptor);
}

size_t InputFile::Read(int64_t offset, void *bytes, size_t count)
{
    if (this->Gzip && gzseek(this->Gzip, offset, SEEK_SET) != offset)
        return 0;
    size_t done = 0;
    while (done < count) {
        char *target = static_cast<char *>(bytes) + done;
        const auto wanted = static_cast<unsigned>(std::min<size_t>(count - done, 1 << 30));
        const ssize_t got = this->Gzip
                                ? gzread(this->Gzip, target, wanted)
                                : pread(this->Descriptor, target, wanted, offset + static_cast<off_t>(done));
        if (got > 0)
            done += static_cast<size_t>(got);
        else if (got == 0 || this->Gzip || errno != EINTR)
            break;
    }
    return done;
}

bool InputFile::ReadAll(void *file, int64_t offset, void *bytes, size_t count)
{
    return static_cast<InputFile *>(file)->Read(offset, bytes, count) == count;
}

std::string InputFile::Bytes(int64_t offset, size_t count)
{
    std::string bytes(count, '\0');
    bytes.resize(this->Read(offset, bytes.data(), count));
    return bytes;
}

void InputFile::CheckEnd()
{
    int code = Z_OK;
    if (this->Gzip && gzgetc(this->Gzip) < 0)
        gzerror(this->Gzip, &code);
    if (code == Z_DATA_ERROR)
        throw Error("Its compressed data are damaged. Copy it again.");
}

int64_t InputFile::ContentSize(int64_t expected, Run &run)
{
    if (!this->Gzip)
        return this->StoredSize;
    constexpr int64_t bestDeflateRatio = 1032;
    if (static_cast<uint32_t>(expected) == this->GzipSize && expected / bestDeflateRatio <= this->StoredSize)
        return expected;
    std::vector<char> scratch(1 << 20);
    int64_t size = 0;
    while (const size_t got = this->Read(size, scratch.data(), scratch.size())) {
        size += static_cast<int64_t>(got);
        run.Progress(0);
    }
    this->CheckEnd();
    return size;
}

std::string InputFile::StartOf(const char *path, size_t count, Packing packing)
{
    try {
        return InputFile(path ? path : "", packing).Bytes(0, count);
    } catch (const std::exception &) {
        return {};
    }
}

} // namespace isolith
