// A file that takes the place of the previous one only once it is written whole.
#ifndef isolith_ReplacingFile_h
#define isolith_ReplacingFile_h

#include <isolith/stream.h>

#include <string>

namespace isolith
{

// Its methods throw isolith::Error. Without Commit(), it leaves nothing behind.
class ReplacingFile
{
public:
    explicit ReplacingFile(const std::string &path);
    ~ReplacingFile();
    ReplacingFile(const ReplacingFile &) = delete;
    ReplacingFile &operator=(const ReplacingFile &) = delete;

    iso_sink Sink() { return {&ReplacingFile::Write, this}; }

    // Throws if the sink has failed.
    void CheckWrites() const;

    void Commit();

private:
    static bool Write(void *file, const void *bytes, size_t count);

    std::string Target, Temporary;
    int Descriptor = -1;
    int WriteError = 0;
};

} // namespace isolith

#endif
