/* Buffered text output that is the same in every locale. */
#ifndef ISOLITH_IO_PRINTER_H
#define ISOLITH_IO_PRINTER_H

#include <isolith/stream.h>

#include <inttypes.h>

/* After a failure or an abort it prints nothing more, so `status` needs testing only at the end. */
typedef struct iso_printer {
    const iso_sink *sink;
    iso_context *context;
    int64_t expected_prints; /* roughly, for the progress */
    int64_t prints;
    iso_status status;
    size_t used;
    char buffer[1 << 14];
} iso_printer;

/* For at most 500 characters. Real numbers go in as "%s", through iso_real(). */
void iso_print(iso_printer *printer, const char *format, ...) __attribute__((format(printf, 2, 3)));

iso_status iso_printer_flush(iso_printer *printer);

typedef struct iso_real_text {
    char text[40];
} iso_real_text;

/* Digits that read back as the same number. */
iso_real_text iso_real(double value);

#endif
