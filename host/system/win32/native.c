#include "system/win32/native.h"

#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

#ifndef ERROR_DISK_QUOTA_EXCEEDED /* MinGW 10 lacks it */
#define ERROR_DISK_QUOTA_EXCEEDED 1295
#endif

static int errno_of(DWORD code) {
    switch (code) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_INVALID_NAME:
    case ERROR_BAD_PATHNAME:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
        return ENOENT;
    case ERROR_DIRECTORY:
        return ENOTDIR;
    case ERROR_DIR_NOT_EMPTY:
        return ENOTEMPTY;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
        return EEXIST;
    case ERROR_ACCESS_DENIED:
    case ERROR_NETWORK_ACCESS_DENIED:
        return EACCES;
    case ERROR_WRITE_PROTECT:
        return EROFS;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
        return EBUSY;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
    case ERROR_DISK_QUOTA_EXCEEDED:
        return ENOSPC;
    case ERROR_FILE_TOO_LARGE:
        return EFBIG;
    case ERROR_FILENAME_EXCED_RANGE:
        return ENAMETOOLONG;
    case ERROR_NO_UNICODE_TRANSLATION:
        return EILSEQ;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
        return ENOMEM;
    case ERROR_INVALID_FUNCTION:
    case ERROR_INVALID_PARAMETER:
    case ERROR_NOT_SUPPORTED:
        return EINVAL;
    default:
        return EIO;
    }
}

bool native_fail(void) {
    errno = errno_of(GetLastError());
    return false;
}

wchar_t *native_text(const char *text) {
    const int count = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, text, -1, NULL, 0);
    wchar_t *wide = count > 0 ? calloc(count, sizeof *wide) : NULL;
    if (wide)
        MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, count);
    else
        errno = count > 0 ? ENOMEM : EILSEQ;
    return wide;
}

char *native_to_utf8(const wchar_t *text) {
    const int count = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
    char *narrow = count > 0 ? malloc(count) : NULL;
    if (narrow)
        WideCharToMultiByte(CP_UTF8, 0, text, -1, narrow, count, NULL, NULL);
    else
        errno = count > 0 ? ENOMEM : EILSEQ;
    return narrow;
}

/* "C:\a" becomes "\\?\C:\a", and "\\server\a" becomes "\\?\UNC\server\a". `path` is absolute, and
 * has room to grow. */
static void lift_length_limit(wchar_t *path) {
    const bool remote = path[0] == L'\\';
    if (remote && (path[2] == L'?' || path[2] == L'.') && path[3] == L'\\')
        return;
    const wchar_t *prefix = remote ? L"\\\\?\\UNC" : L"\\\\?\\";
    wmemmove(path + wcslen(prefix), path + remote, wcslen(path + remote) + 1);
    wmemcpy(path, prefix, wcslen(prefix));
}

wchar_t *native_path(const char *path) {
    enum { LONGEST_PLAIN = MAX_PATH - 13, LONGEST_PREFIX = 8 };
    wchar_t *given = native_text(path);
    const DWORD count = given ? GetFullPathNameW(given, 0, NULL, NULL) : 0;
    if (count <= LONGEST_PLAIN)
        return given;
    wchar_t *whole = calloc(count + LONGEST_PREFIX, sizeof *whole);
    if (whole && GetFullPathNameW(given, count, whole, NULL))
        lift_length_limit(whole);
    free(given);
    return whole;
}

HANDLE native_open(const char *path, DWORD access, DWORD sharing, DWORD creation, DWORD flags) {
    wchar_t *wide = native_path(path);
    if (!wide)
        return INVALID_HANDLE_VALUE;
    HANDLE file = CreateFileW(wide, access, sharing, NULL, creation, flags, NULL);
    if (file == INVALID_HANDLE_VALUE)
        native_fail();
    free(wide);
    return file;
}

HANDLE native_inspect(const char *path, DWORD flags) {
    return native_open(path, FILE_READ_ATTRIBUTES,
                       FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE, OPEN_EXISTING,
                       FILE_FLAG_BACKUP_SEMANTICS | flags);
}
