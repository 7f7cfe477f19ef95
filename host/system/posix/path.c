#include "system/path.h"

#include <stdlib.h>

bool path_is_separator(char character) {
    return character == '/';
}

size_t path_root_length(const char *path) {
    return *path == '/';
}

char *path_resolve(const char *path) {
    return realpath(path, NULL);
}
