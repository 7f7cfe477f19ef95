#include "base/log.h"

#include "system/terminal.h"

#include <stdarg.h>
#include <stdio.h>

static LogLevel current = LOG_EVERYTHING;

LogLevel log_set_level(LogLevel level) {
    const LogLevel previous = current;
    current = level;
    return previous;
}

static void write_line(LogLevel level, const char *prefix, const char *format, va_list arguments) {
    if (current < level)
        return;
    /* On a terminal the line may hold the progress bar. */
    fprintf(stderr, "%s%s", terminal_is_present() ? "\r\033[K" : "", prefix);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
}

void log_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(LOG_EVERYTHING, "", format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(LOG_WARNINGS, "warning: ", format, arguments);
    va_end(arguments);
}
