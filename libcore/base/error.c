#include "libcore/base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void pyr_error_set(pyr_error *error, const char *format, ...)
{
    if (!error)
        return;
    /* An argument may be the old message itself. */
    pyr_error fresh;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    memcpy(error->message, fresh.message, strlen(fresh.message) + 1);
}

void pyr_error_prefix(pyr_error *error, const char *format, ...)
{
    if (!error)
        return;
    /* A long file name must leave room for the cause. */
    char context[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    pyr_error_set(error, "%s: %s", context, error->message);
}

bool pyr_error_is_no_memory(const pyr_error *error)
{
    size_t length = strlen(error->message), tail = strlen(PYR_NO_MEMORY_TEXT);
    return length >= tail && strcmp(error->message + length - tail, PYR_NO_MEMORY_TEXT) == 0;
}

bool pyr_may_recover(const pyr_error *cause, pyr_error *error)
{
    return !pyr_error_is_no_memory(cause) || pyr_fail(error, "%s", cause->message);
}
