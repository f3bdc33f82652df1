#include "base/context.h"

#include <omp.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

iso_context iso_default_context(void)
{
    return (iso_context){.stage_width = 1, .caller_level = omp_get_level()};
}

const char *iso_version(void)
{
    return ISOLITH_VERSION;
}

void iso_set_message(iso_context *context, const char *format, ...)
{
    /* Formatted aside, so that the old message can be an argument. */
    char text[ISO_MESSAGE_SIZE] = "";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
#pragma omp critical(iso_message)
    memcpy(context->message, text, sizeof text);
}

void iso_warn(iso_context *context, const char *format, ...)
{
    char text[ISO_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
#pragma omp critical(iso_message)
    if (!strstr(context->warning, text)) {
        const size_t used = strlen(context->warning);
        snprintf(context->warning + used, sizeof context->warning - used, "%s%s", used ? "\n" : "", text);
    }
}

int iso_threads(const iso_context *context)
{
    return context->threads > 0 ? context->threads : omp_get_max_threads();
}

static bool on_callers_thread(const iso_context *context)
{
    for (int level = omp_get_level(); level > context->caller_level; level--)
        if (omp_get_ancestor_thread_num(level) != 0)
            return false;
    return true;
}

iso_status iso_progress(iso_context *context, double fraction)
{
    if (__atomic_load_n(&context->aborted, __ATOMIC_RELAXED))
        return ISO_ABORTED;
    if (!context->progress || !on_callers_thread(context))
        return ISO_OK;
    const double clamped = fraction > 1 ? 1 : fraction > 0 ? fraction : 0;

    if (context->progress(context->user, context->stage_start + context->stage_width * clamped))
        return ISO_OK;
    __atomic_store_n(&context->aborted, 1, __ATOMIC_RELAXED);
    return iso_fail(context, ISO_ABORTED, "Aborted.");
}

iso_stage iso_current_stage(const iso_context *context)
{
    return (iso_stage){context->stage_start, context->stage_width};
}

void iso_enter_stage(iso_context *context, iso_stage whole, double from, double to)
{
    context->stage_start = whole.start + whole.width * from;
    context->stage_width = whole.width * (to - from);
}
