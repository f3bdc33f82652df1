/* Files that hold a volume as raw samples: .dat headers, and CCP4 or MRC density maps. */
#ifndef ISOLITH_VOLUME_FILE_H
#define ISOLITH_VOLUME_FILE_H

#include <isolith/array.h>
#include <isolith/grid.h>
#include <isolith/stream.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A part of a grid. */
typedef struct iso_volume_part {
    int64_t first[3], size[3];
} iso_volume_part;

/* How a file stores its samples. */
typedef struct iso_volume_layout {
    iso_grid grid;
    iso_type type;
    int components;
    int axes[3]; /* the grid's axes along the file's rows, columns and sections: the fastest first */
    bool big_endian;
    bool half_precision; /* ISO_FLOAT32, stored in 16 bits */
    int64_t offset;      /* of the first sample, in bytes */
    int64_t time_steps;
} iso_volume_layout;

/* The size of a file with this layout; INT64_MAX if that does not fit. */
int64_t iso_volume_file_size(const iso_volume_layout *layout);

/* Refuses a file size that does not fit the layout. A little padding at the end gets a warning. */
iso_status iso_volume_check_size(const iso_volume_layout *layout, int64_t file_size, iso_context *context);

/* Reads only the bytes of `box`. The caller frees `*values`, in which x runs fastest. */
iso_status iso_volume_read(const iso_volume_layout *layout, const iso_volume_part *box, int64_t time_step,
                           const iso_source *source, iso_context *context, void **values);

enum { ISO_DAT_LARGEST_HEADER = 1 << 20, ISO_DENSITY_MAP_HEADER = 1024 };

typedef struct iso_dat_header {
    iso_volume_layout layout;
    char raw_file[4096];  /* UTF-8, with forward slashes */
    int model_components; /* what ObjectModel claims, often wrongly */
} iso_dat_header;

/* Whether a file that starts with these bytes is meant as a .dat header, sound or not. */
bool iso_dat_recognize(const void *bytes, size_t size);

iso_status iso_dat_parse(const void *bytes, size_t size, iso_context *context, iso_dat_header *header);

/* Settles the number of components by the raw file's size, and refuses a size that does not fit. */
iso_status iso_dat_fit(iso_dat_header *header, int64_t raw_size, iso_context *context);

/* Whether two names differ at most in letter case and in their encoding. */
bool iso_same_file_name(const char *a, const char *b);

/* Whether a file that starts with these bytes is meant as a density map, sound or not. */
bool iso_density_map_recognize(const void *bytes, size_t size);

/* `bytes` is the file's start. The grid's axes are the cell's edges a, b and c. */
iso_status iso_density_map_parse(const void *bytes, size_t size, iso_context *context,
                                 iso_volume_layout *layout);

#ifdef __cplusplus
}
#endif

#endif
