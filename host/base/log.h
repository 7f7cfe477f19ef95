/* Remarks for the user, a line each, on standard error. */
#ifndef ALFVEN_BASE_LOG_H
#define ALFVEN_BASE_LOG_H

#include "base/status.h"

typedef enum { LOG_NOTHING, LOG_WARNINGS, LOG_EVERYTHING } LogLevel;

/* The level starts at LOG_EVERYTHING. Returns the previous one. */
LogLevel log_set_level(LogLevel level);
void log_note(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
