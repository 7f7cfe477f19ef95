/* The syntax of paths. They are UTF-8 on Windows, where "/" and "\" both separate their parts. */
#ifndef ALFVEN_SYSTEM_PATH_H
#define ALFVEN_SYSTEM_PATH_H

#include <stdbool.h>
#include <stddef.h>

/* A file that takes anything, and holds nothing. */
#ifdef _WIN32
#define PATH_NOWHERE "NUL"
#else
#define PATH_NOWHERE "/dev/null"
#endif

bool path_is_separator(char character);
/* The length of the start that names no folder to make: "/", "C:\", "C:" or "\\server\share\".
 * It is 0 for a path that can be appended to a folder's. */
size_t path_root_length(const char *path);
/* The last part of the path: what follows its root and its last separator. */
const char *path_name(const char *path);
/* The absolute path of something that exists, without links and with "/" between its parts, for
 * free(); or NULL. */
char *path_resolve(const char *path);

#endif
