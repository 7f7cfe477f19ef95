#include "system/path.h"

const char *path_name(const char *path) {
    const char *name = path + path_root_length(path);
    for (const char *c = name; *c; c++)
        if (path_is_separator(*c))
            name = c + 1;
    return name;
}
