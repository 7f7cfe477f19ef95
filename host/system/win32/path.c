#include "system/path.h"

#include "system/win32/native.h"

#include <stdlib.h>
#include <string.h>

bool path_is_separator(char character) {
    return character == '/' || character == '\\';
}

/* Past `count` parts and the separator of each. */
static const char *skip_parts(const char *path, int count) {
    for (int i = 0; i < count; i++) {
        path += strcspn(path, "/\\");
        path += *path != '\0';
    }
    return path;
}

size_t path_root_length(const char *path) {
    if (path_is_separator(path[0]) && path_is_separator(path[1])) {
        /* "\\?\C:\" has two parts, as "\\server\share\" has; "\\?\UNC\server\share\" has four. */
        const bool is_long_share = _strnicmp(path + 2, "?\\UNC\\", 6) == 0;
        return (size_t)(skip_parts(path + 2, is_long_share ? 4 : 2) - path);
    }
    const int letter = path[0] | ('a' - 'A');
    const size_t drive = letter >= 'a' && letter <= 'z' && path[1] == ':' ? 2 : 0;
    return drive + path_is_separator(path[drive]);
}

/* Some drivers of virtual disks cannot tell a final path; links then stay in it. */
static char *final_path(HANDLE file, const char *path) {
    enum { LONGEST = 1 << 15 };
    wchar_t *given = native_text(path), *found = calloc(LONGEST + 1, sizeof *found);
    const bool known = given && found &&
                       (GetFinalPathNameByHandleW(file, found, LONGEST, 0) ||
                        GetFullPathNameW(given, LONGEST, found, NULL));
    char *result = known ? native_to_utf8(found) : NULL;
    free(found);
    free(given);
    return result;
}

static void cut(char *text, size_t start, size_t count) {
    memmove(text + start, text + start + count, strlen(text + start + count) + 1);
}

char *path_resolve(const char *path) {
    HANDLE file = native_inspect(path, 0);
    if (file == INVALID_HANDLE_VALUE)
        return NULL;
    char *whole = final_path(file, path);
    CloseHandle(file);
    if (!whole)
        return NULL;
    for (char *c = whole; (c = strchr(c, '\\')) != NULL;)
        *c = '/';
    if (strncmp(whole, "//?/UNC/", 8) == 0)
        cut(whole, 2, 6);
    else if (strncmp(whole, "//?/", 4) == 0 && whole[4] && whole[5] == ':')
        cut(whole, 0, 4);
    return whole;
}
