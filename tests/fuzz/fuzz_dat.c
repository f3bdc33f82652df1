#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static char raw[1 << 12];
    iso_context context = iso_default_context();
    iso_dat_header header;
    const bool recognized = iso_dat_recognize(data, size);
    if (!accepted(iso_dat_parse(data, size, &context, &header), &context))
        return 0;
    require(recognized && iso_same_file_name(header.raw_file, header.raw_file));
    const int64_t expected = iso_volume_file_size(&header.layout);
    const size_t raw_size = expected < (int64_t)sizeof raw ? (size_t)expected : sizeof raw;
    if (accepted(iso_dat_fit(&header, (int64_t)raw_size, &context), &context))
        require_readable(&header.layout, (buffer){raw, raw_size, 0}, &context);
    return 0;
}
