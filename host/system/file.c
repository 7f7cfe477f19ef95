#include "system/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define DRAFT_SUFFIX ".part"

static const char *remedy(int error) {
    switch (error) {
    case ENOSPC:
    case EDQUOT:
        return "Free some space, write less often, or choose another folder with -o.";
    case EFBIG:
        return "Raise the file-size limit (ulimit -f), or choose another file system with -o.";
    default:
        return "Check the path and its permissions, or choose another folder with -o.";
    }
}

Status file_failure(const char *verb, const char *path) {
    const int error = errno;
    return FAIL(STATUS_IO, "cannot %s %s: %s. %s", verb, path, strerror(error), remedy(error));
}

/* Ignoring SIGXFSZ would not do: OpenCL compilers install their own handler for it. */
static bool passes_size_limit(uint64_t end) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY &&
           end > limit.rlim_cur;
}

Status file_write_at(int descriptor, const char *path, uint64_t offset, const void *bytes,
                     size_t count) {
    if (passes_size_limit(offset + count)) {
        errno = EFBIG;
        return file_failure("write", path);
    }
    for (size_t done = 0; done < count;) {
        const ssize_t written =
            pwrite(descriptor, (const char *)bytes + done, count - done, (off_t)(offset + done));
        if (written > 0)
            done += (size_t)written;
        else if (written == 0 || errno != EINTR)
            return file_failure("write", path);
    }
    return STATUS_OK;
}

static int folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static char *draft_path(const char *path) {
    const int length = folder_length(path);
    return text_format("%.*s.%s" DRAFT_SUFFIX, length, path, path + length);
}

void draft_remove_stale(const char *path) {
    char *temporary = draft_path(path);
    unlink(temporary);
    free(temporary);
}

Status draft_begin(const char *path, Draft *draft) {
    char *temporary = draft_path(path);
    unlink(temporary);
    const int descriptor = open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0) {
        file_failure("write", path);
        free(temporary);
        return STATUS_IO;
    }
    *draft = (Draft){descriptor, memory_copy_string(path), temporary, 0};
    return STATUS_OK;
}

Status draft_write(Draft *draft, uint64_t offset, const void *bytes, size_t count) {
    if (offset + count > draft->size)
        draft->size = offset + count;
    return file_write_at(draft->descriptor, draft->path, offset, bytes, count);
}

Status draft_drain(Draft *draft, Text *text) {
    const size_t count = text->length;
    text->length = 0;
    return draft_write(draft, draft->size, text->data, count);
}

/* Some file systems cannot sync a folder, and the file is whole either way. */
static void sync_folder_of(const char *path) {
    char *folder = text_format("%.*s.", folder_length(path), path);
    const int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
    free(folder);
}

Status draft_end(Draft *draft, Status status, Durability durability) {
    const bool durable = durability == FILE_DURABLE;
    if (status == STATUS_OK && durable && fsync(draft->descriptor) != 0 && errno != EINVAL)
        status = file_failure("write", draft->path);
    if (close(draft->descriptor) != 0 && status == STATUS_OK)
        status = file_failure("write", draft->path);
    if (status == STATUS_OK && rename(draft->temporary, draft->path) != 0)
        status = file_failure("write", draft->path);
    if (status != STATUS_OK)
        unlink(draft->temporary);
    else if (durable)
        sync_folder_of(draft->path);
    free(draft->path);
    free(draft->temporary);
    return status;
}

char *draft_final_name(const char *name) {
    const int length = (int)strlen(name) - (int)strlen(DRAFT_SUFFIX);
    if (name[0] != '.' || length < 2 || strcmp(name + length, DRAFT_SUFFIX) != 0)
        return NULL;
    return text_format("%.*s", length - 1, name + 1);
}

Status file_replace(const char *path, const char *bytes, size_t count, Durability durability) {
    Draft draft;
    TRY(draft_begin(path, &draft));
    return draft_end(&draft, draft_write(&draft, 0, bytes, count), durability);
}

bool file_exists(const char *path) {
    struct stat info;
    return lstat(path, &info) == 0;
}

bool file_is_folder(const char *path) {
    struct stat info;
    return stat(path, &info) == 0 && S_ISDIR(info.st_mode);
}

bool file_is_same(const char *path, const char *other) {
    struct stat a, b;
    return path && other && stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

Status file_remove(const char *path) {
    return unlink(path) == 0 || errno == ENOENT ? STATUS_OK : file_failure("remove", path);
}

static Status make_one_folder(const char *path) {
    if (mkdir(path, 0777) == 0)
        return STATUS_OK;
    const int error = errno;
    if (file_is_folder(path))
        return STATUS_OK;
    errno = error;
    return file_failure("make the folder", path);
}

Status file_make_folder(const char *path) {
    char *part = memory_copy_string(path);
    Status status = STATUS_OK;
    for (size_t i = 0; path[i] && status == STATUS_OK; i++) {
        if (path[i] != '/' || i == 0)
            continue;
        part[i] = '\0';
        status = make_one_folder(part);
        part[i] = '/';
    }
    free(part);
    return status == STATUS_OK ? make_one_folder(path) : status;
}

bool file_read(const char *path, size_t limit, Text *text) {
    struct stat info;
    FILE *file = stat(path, &info) == 0 && S_ISREG(info.st_mode) ? fopen(path, "rb") : NULL;
    if (!file)
        return false;
    char block[16384];
    size_t count = 0;
    do {
        count = fread(block, 1, limit < sizeof block ? limit : sizeof block, file);
        text_append(text, block, count);
        limit -= count;
    } while (count == sizeof block);
    const bool good = !ferror(file);
    fclose(file);
    return good;
}

char *file_after_mark(const char *path, const char *mark) {
    Text head = {0};
    char *rest = NULL;
    const size_t length = strlen(mark);
    if (file_read(path, 4096, &head))
        for (size_t i = 0; !rest && i + length <= head.length; i++)
            if (memcmp(head.data + i, mark, length) == 0)
                rest = text_format("%.100s", head.data + i + length);
    text_free(&head);
    return rest;
}
