#include "base/log.h"

#include "base/caller.h"

#include <stdarg.h>
#include <stdio.h>

LogLevel log_set_level(LogLevel level) {
    return caller_mute(level == LOG_NOTHING) ? LOG_NOTHING : LOG_EVERYTHING;
}

static void say(int kind, const char *format, va_list arguments) {
    char text[2 * MESSAGE_BYTES];
    vsnprintf(text, sizeof text, format, arguments);
    caller_say(kind, text);
}

void log_note(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(ALFVEN_EVENT_NOTE, format, arguments);
    va_end(arguments);
}

void log_warning(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say(ALFVEN_EVENT_WARNING, format, arguments);
    va_end(arguments);
}
