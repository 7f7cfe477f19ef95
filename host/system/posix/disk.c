#include "system/disk.h"

#include "system/path.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

DiskKind disk_kind(const char *path) {
    struct stat info;
    if (stat(path, &info) != 0)
        return DISK_NOTHING;
    return S_ISREG(info.st_mode) ? DISK_FILE : S_ISDIR(info.st_mode) ? DISK_FOLDER : DISK_OTHER;
}

bool disk_has_name(const char *path) {
    struct stat info;
    return lstat(path, &info) == 0;
}

bool disk_may_read(const char *path) {
    return access(path, R_OK) == 0;
}

bool disk_is_same(const char *path, const char *other) {
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

FILE *disk_read_stream(const char *path) {
    return fopen(path, "rb");
}

FILE *disk_write_stream(const char *path) {
    return fopen(path, "wb");
}

/* Some file systems cannot sync a folder, and the file is whole either way. */
static void sync_folder_of(const char *path) {
    char *folder = strndup(path, (size_t)(path_name(path) - path));
    const int descriptor = folder ? open(*folder ? folder : ".", O_RDONLY | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(folder);
}

bool disk_replace(const char *from, const char *to, bool durable) {
    if (rename(from, to) != 0)
        return false;
    if (durable)
        sync_folder_of(to);
    return true;
}

bool disk_remove(const char *path) {
    return unlink(path) == 0;
}

bool disk_make_folder(const char *path) {
    return mkdir(path, 0777) == 0;
}

bool disk_remove_folder(const char *path) {
    return rmdir(path) == 0;
}

bool disk_list(const char *folder, void (*visit)(void *context, const char *name), void *context) {
    DIR *listing = opendir(folder);
    if (!listing)
        return false;
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            visit(context, entry->d_name);
    closedir(listing);
    return true;
}

bool disk_is_full(int error) {
    return error == ENOSPC || error == EDQUOT;
}

const char *disk_cause(int error) {
    return strerror(error);
}
