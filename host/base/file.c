#include "base/file.h"

#include "base/memory.h"
#include "system/descriptor.h"
#include "system/disk.h"
#include "system/path.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DRAFT_SUFFIX ".part"

static const char *remedy(int error) {
    if (disk_is_full(error))
        return "Free some space, write less often, or choose another folder with -o.";
    switch (error) {
    case EBUSY:
        return "Close the program that is using it.";
    case EFBIG:
        return "Raise the file-size limit (ulimit -f), or choose another file system with -o.";
    default:
        return "Check the path and its permissions, or choose another folder with -o.";
    }
}

Status file_failure(const char *verb, const char *path) {
    const int error = errno;
    return FAIL(STATUS_IO, "cannot %s %s: %s. %s", verb, path, disk_cause(error), remedy(error));
}

Status file_write_at(int descriptor, const char *path, uint64_t offset, const void *bytes,
                     size_t count) {
    return descriptor_write(descriptor, offset, bytes, count) ? STATUS_OK
                                                              : file_failure("write", path);
}

static char *draft_path(const char *path) {
    const int length = (int)(path_name(path) - path);
    return text_format("%.*s.%s" DRAFT_SUFFIX, length, path, path + length);
}

void draft_remove_stale(const char *path) {
    char *temporary = draft_path(path);
    disk_remove(temporary);
    free(temporary);
}

Status draft_begin(const char *path, Draft *draft) {
    char *temporary = draft_path(path);
    disk_remove(temporary);
    const int descriptor = descriptor_open(temporary, DESCRIPTOR_CREATE);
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

Status draft_end(Draft *draft, Status status, Durability durability) {
    const bool durable = durability == FILE_DURABLE;
    if (status == STATUS_OK && durable && !descriptor_sync(draft->descriptor))
        status = file_failure("write", draft->path);
    if (!descriptor_close(draft->descriptor) && status == STATUS_OK)
        status = file_failure("write", draft->path);
    if (status == STATUS_OK && !disk_replace(draft->temporary, draft->path, durable))
        status = file_failure("write", draft->path);
    if (status != STATUS_OK)
        disk_remove(draft->temporary);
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
    return disk_has_name(path);
}

bool file_is_folder(const char *path) {
    return disk_kind(path) == DISK_FOLDER;
}

bool file_is_same(const char *path, const char *other) {
    return path && other && disk_is_same(path, other);
}

Status file_remove(const char *path) {
    return disk_remove(path) || errno == ENOENT ? STATUS_OK : file_failure("remove", path);
}

static Status make_one_folder(const char *path) {
    if (disk_make_folder(path))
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
    for (size_t i = path_root_length(path); path[i] && status == STATUS_OK; i++) {
        if (!path_is_separator(path[i]))
            continue;
        part[i] = '\0';
        status = make_one_folder(part);
        part[i] = path[i];
    }
    free(part);
    return status == STATUS_OK ? make_one_folder(path) : status;
}

bool file_read(const char *path, size_t limit, Text *text) {
    FILE *file = disk_kind(path) == DISK_FILE ? disk_read_stream(path) : NULL;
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
