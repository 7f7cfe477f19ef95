/* Between the program's UTF-8 and errno, and Windows' UTF-16 and error codes. */
#ifndef ALFVEN_SYSTEM_WIN32_NATIVE_H
#define ALFVEN_SYSTEM_WIN32_NATIVE_H

#include <stdbool.h>
#include <windows.h>

/* These three are for free(). After a failure they give NULL, and set errno. */
wchar_t *native_text(const char *text);
char *native_to_utf8(const wchar_t *text);
/* In the form that Windows takes at any length. */
wchar_t *native_path(const char *path);

/* Sets errno from GetLastError(), and returns false. */
bool native_fail(void);

/* CreateFileW, or INVALID_HANDLE_VALUE with errno set. No child process inherits the handle. */
HANDLE native_open(const char *path, DWORD access, DWORD sharing, DWORD creation, DWORD flags);
/* Opens a file or folder only to ask about it, which hinders nobody. */
HANDLE native_inspect(const char *path, DWORD flags);

#endif
