/* What the readers of raw samples share. */
#ifndef ISOLITH_IO_RAW_VOLUME_H
#define ISOLITH_IO_RAW_VOLUME_H

#include <isolith/volume_file.h>

/* Always fails, with the expected and the found number of bytes. */
iso_status iso_refuse_file_size(const iso_volume_layout *layout, int64_t found, const char *remedy,
                                iso_context *context);

iso_status iso_box_check(const iso_volume_part *box, const int64_t size[3], iso_context *context);

#endif
