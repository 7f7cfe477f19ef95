/* Remarks for the user, which go to the caller's listener. Only the caller's thread has one. */
#ifndef ALFVEN_BASE_LOG_H
#define ALFVEN_BASE_LOG_H

#include "base/status.h"

typedef enum { LOG_NOTHING, LOG_EVERYTHING } LogLevel;

/* Each call of the library starts at LOG_EVERYTHING. Returns the previous level. */
LogLevel log_set_level(LogLevel level);
void log_note(const char *format, ...) PRINTF_LIKE(1, 2);
void log_warning(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
