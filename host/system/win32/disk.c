#include "system/disk.h"

#include "system/clock.h"
#include "system/path.h"
#include "system/win32/native.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define PATIENCE_SECONDS 2.0

DiskKind disk_kind(const char *path) {
    HANDLE file = native_inspect(path, 0);
    if (file == INVALID_HANDLE_VALUE)
        return DISK_NOTHING;
    BY_HANDLE_FILE_INFORMATION info;
    DiskKind kind = DISK_OTHER;
    if (GetFileType(file) == FILE_TYPE_DISK && GetFileInformationByHandle(file, &info))
        kind = info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? DISK_FOLDER : DISK_FILE;
    CloseHandle(file);
    return kind;
}

bool disk_has_name(const char *path) {
    wchar_t *wide = native_path(path);
    const bool found = wide && GetFileAttributesW(wide) != INVALID_FILE_ATTRIBUTES;
    free(wide);
    return found;
}

bool disk_may_read(const char *path) {
    HANDLE file =
        native_open(path, GENERIC_READ, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                    OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
    return file == INVALID_HANDLE_VALUE ? errno == EBUSY : CloseHandle(file);
}

static bool identify(const char *path, BY_HANDLE_FILE_INFORMATION *info) {
    HANDLE file = native_inspect(path, 0);
    if (file == INVALID_HANDLE_VALUE)
        return false;
    const bool known = GetFileInformationByHandle(file, info);
    CloseHandle(file);
    return known;
}

static bool resolve_alike(const char *path, const char *other) {
    char *a = path_resolve(path), *b = path_resolve(other);
    const bool same = a && b && _stricmp(a, b) == 0;
    free(a);
    free(b);
    return same;
}

bool disk_is_same(const char *path, const char *other) {
    BY_HANDLE_FILE_INFORMATION a, b;
    if (!identify(path, &a) || !identify(other, &b))
        return false;
    /* Some network drives do not number their files. */
    if (!a.nFileIndexHigh && !a.nFileIndexLow)
        return resolve_alike(path, other);
    return a.dwVolumeSerialNumber == b.dwVolumeSerialNumber &&
           a.nFileIndexHigh == b.nFileIndexHigh && a.nFileIndexLow == b.nFileIndexLow;
}

static FILE *open_stream(const char *path, const wchar_t *mode) {
    wchar_t *wide = native_path(path);
    FILE *file = wide ? _wfopen(wide, mode) : NULL;
    const int error = errno;
    free(wide);
    if (!file)
        errno = disk_kind(path) == DISK_FOLDER ? EISDIR : error;
    return file;
}

FILE *disk_read_stream(const char *path) {
    return open_stream(path, L"rb");
}

FILE *disk_write_stream(const char *path) {
    return open_stream(path, L"wb");
}

/* Windows says "access denied" of a file that is open, as of one that is not ours to change. */
static bool is_only_open(const wchar_t *path) {
    const DWORD attributes = GetFileAttributesW(path);
    if (attributes == INVALID_FILE_ATTRIBUTES ||
        attributes & (FILE_ATTRIBUTE_DIRECTORY | FILE_ATTRIBUTE_READONLY))
        return false;
    HANDLE file = CreateFileW(path, DELETE, 0, NULL, OPEN_EXISTING, 0, NULL);
    if (file == INVALID_HANDLE_VALUE)
        return GetLastError() == ERROR_SHARING_VIOLATION;
    CloseHandle(file);
    return true;
}

/* Follows a failure to change `path`. Virus scanners, indexers and viewers open files briefly. */
static bool is_worth_retrying(const wchar_t *path, double start) {
    native_fail();
    if (errno == EACCES && is_only_open(path))
        errno = EBUSY;
    if (errno != EBUSY || clock_seconds() - start > PATIENCE_SECONDS)
        return false;
    Sleep(20);
    return true;
}

bool disk_replace(const char *from, const char *to, bool durable) {
    wchar_t *source = native_path(from), *target = native_path(to);
    const DWORD flags = MOVEFILE_REPLACE_EXISTING | (durable ? MOVEFILE_WRITE_THROUGH : 0);
    const double start = clock_seconds();
    bool done = false;
    while (source && target && !(done = MoveFileExW(source, target, flags)))
        if (!is_worth_retrying(target, start))
            break;
    free(source);
    free(target);
    return done;
}

bool disk_remove(const char *path) {
    wchar_t *wide = native_path(path);
    const double start = clock_seconds();
    bool done = false;
    while (wide && !(done = DeleteFileW(wide)))
        if (!is_worth_retrying(wide, start))
            break;
    free(wide);
    return done;
}

bool disk_make_folder(const char *path) {
    wchar_t *wide = native_path(path);
    const bool done = wide && (CreateDirectoryW(wide, NULL) || native_fail());
    free(wide);
    return done;
}

bool disk_remove_folder(const char *path) {
    wchar_t *wide = native_path(path);
    const bool done = wide && (RemoveDirectoryW(wide) || native_fail());
    free(wide);
    return done;
}

static HANDLE find_first(const char *folder, WIN32_FIND_DATAW *entry) {
    const size_t size = strlen(folder) + sizeof "\\*";
    char *pattern = malloc(size);
    if (!pattern)
        return INVALID_HANDLE_VALUE;
    snprintf(pattern, size, "%s%s", folder, *path_name(folder) ? "\\*" : "*");
    wchar_t *wide = native_path(pattern);
    HANDLE search = wide ? FindFirstFileW(wide, entry) : INVALID_HANDLE_VALUE;
    if (wide && search == INVALID_HANDLE_VALUE)
        native_fail();
    free(wide);
    free(pattern);
    return search;
}

bool disk_list(const char *folder, void (*visit)(void *context, const char *name), void *context) {
    const DiskKind kind = disk_kind(folder);
    if (kind != DISK_FOLDER) {
        errno = kind == DISK_NOTHING ? errno : ENOTDIR;
        return false;
    }
    WIN32_FIND_DATAW entry;
    HANDLE search = find_first(folder, &entry);
    if (search == INVALID_HANDLE_VALUE)
        return errno == ENOENT; /* an empty drive has not even "." */
    do {
        char *name = native_to_utf8(entry.cFileName);
        if (name && strcmp(name, ".") != 0 && strcmp(name, "..") != 0)
            visit(context, name);
        free(name);
    } while (FindNextFileW(search, &entry));
    const bool ended = GetLastError() == ERROR_NO_MORE_FILES || native_fail();
    FindClose(search);
    return ended;
}

bool disk_is_full(int error) {
    return error == ENOSPC;
}

const char *disk_cause(int error) {
    return error == EBUSY ? "Another program has it open" : strerror(error);
}
