#include "fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    iso_context context = iso_default_context();
    iso_volume_layout layout;
    const bool recognized = iso_density_map_recognize(data, size);
    if (accepted(iso_density_map_parse(data, size, &context, &layout), &context) &&
        accepted(iso_volume_check_size(&layout, (int64_t)size, &context), &context)) {
        require(recognized);
        require_readable(&layout, (buffer){(char *)data, size, 0}, &context);
    }
    return 0;
}
