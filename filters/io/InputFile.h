// A file that is read in pieces, from any offset.
#ifndef isolith_InputFile_h
#define isolith_InputFile_h

#include <isolith/stream.h>

#include <string>

struct gzFile_s;

namespace isolith
{

class Run;

// Its methods throw isolith::Error, without the file's name.
class InputFile
{
public:
    enum Packing { Plain, MaybeGzip };

    explicit InputFile(const std::string &path, Packing packing = Plain);
    ~InputFile();
    InputFile(const InputFile &) = delete;
    InputFile &operator=(const InputFile &) = delete;

    // On the disk.
    int64_t Size() const { return this->StoredSize; }

    // The size of the content. A gzip file is unpacked to measure it, unless it vouches for `expected`.
    int64_t ContentSize(int64_t expected, Run &run);

    // Gives fewer bytes where the file ends.
    std::string Bytes(int64_t offset, size_t count);

    iso_source Source() { return {&InputFile::ReadAll, this}; }

    // Throws if what was read of a gzip file up to its end fails the checksum.
    void CheckEnd();

    // For CanReadFile: the first bytes, or none if the file cannot be read.
    static std::string StartOf(const char *path, size_t count, Packing packing = Plain);

private:
    static bool ReadAll(void *file, int64_t offset, void *bytes, size_t count);
    size_t Read(int64_t offset, void *bytes, size_t count);

    int Descriptor = -1;
    gzFile_s *Gzip = nullptr;
    int64_t StoredSize = 0;
    uint32_t GzipSize = 0; // the content's, modulo 2^32
};

} // namespace isolith

#endif
