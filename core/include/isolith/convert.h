/* Copies of the caller's arrays in the types that an iso_mesh needs. Release them with free(). */
#ifndef ISOLITH_CONVERT_H
#define ISOLITH_CONVERT_H

#include <isolith/array.h>

#ifdef __cplusplus
extern "C" {
#endif

iso_status iso_convert_coordinates(const iso_array *array, iso_context *context, double **coordinates);

/* An id that does not fit becomes -1, which iso_mesh_check refuses. */
iso_status iso_convert_ids(const int64_t *wide, int64_t count, iso_context *context, int32_t **ids);

#ifdef __cplusplus
}
#endif

#endif
