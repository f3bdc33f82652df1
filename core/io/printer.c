#include "io/printer.h"

#include "base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_PRINT = 512 };

iso_status iso_printer_flush(iso_printer *printer)
{
    if (printer->status != ISO_OK)
        return printer->status;
    if (printer->sink->write(printer->sink->user, printer->buffer, printer->used))
        printer->status =
            iso_progress(printer->context, (double)printer->prints / (double)(printer->expected_prints + 1));
    else
        printer->status =
            iso_fail(printer->context, ISO_FAILED, "Writing failed. Check the free disk space.");
    printer->used = 0;
    return printer->status;
}

void iso_print(iso_printer *printer, const char *format, ...)
{
    if (printer->status != ISO_OK)
        return;
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(printer->buffer + printer->used, LONGEST_PRINT, format, arguments);
    va_end(arguments);
    printer->used += (size_t)length;
    printer->prints++;
    if (printer->used + LONGEST_PRINT > sizeof printer->buffer)
        iso_printer_flush(printer);
}

iso_real_text iso_real(double value)
{
    iso_real_text real;
    snprintf(real.text, sizeof real.text, "%.17g", value);
    /* The host's locale may have put a comma, or several bytes, for the point. */
    char *point = real.text + strspn(real.text, "+-0123456789einfa");
    if (*point) {
        const char *rest = point + strcspn(point, "0123456789");
        *point = '.';
        memmove(point + 1, rest, strlen(rest) + 1);
    }
    return real;
}
