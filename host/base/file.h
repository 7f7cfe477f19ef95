/* Checked, atomic writes: a file gets its name only when it is whole. */
#ifndef ALFVEN_BASE_FILE_H
#define ALFVEN_BASE_FILE_H

#include "base/status.h"
#include "base/text.h"

#include <stdbool.h>
#include <stdint.h>

/* A file in the making, named ".<name>.part" beside its final place. */
typedef struct {
    int descriptor;
    char *path, *temporary;
    uint64_t size;
} Draft;

/* FILE_DURABLE waits until the contents and the name would survive a power cut. */
typedef enum { FILE_QUICK, FILE_DURABLE } Durability;

/* After a success, draft_end must follow. */
Status draft_begin(const char *path, Draft *draft);
Status draft_write(Draft *draft, uint64_t offset, const void *bytes, size_t count);
/* Appends the text, and empties it. */
Status draft_drain(Draft *draft, Text *text);
/* Puts the file in place if `status` is STATUS_OK, and else discards it. Returns the outcome. */
Status draft_end(Draft *draft, Status status, Durability durability);
/* Removes the draft of `path` that a killed run left, if any. */
void draft_remove_stale(const char *path);
/* The final name that a draft's name stands for, for free(); NULL for any other name. */
char *draft_final_name(const char *name);

Status file_replace(const char *path, const char *bytes, size_t count, Durability durability);
/* Writes everything, or fails; `path` is for the message. Never raises SIGXFSZ. */
Status file_write_at(int descriptor, const char *path, uint64_t offset, const void *bytes,
                     size_t count);
/* STATUS_IO, with a message made from errno: "cannot <verb> <path>: <cause>. <fix>". */
Status file_failure(const char *verb, const char *path);

bool file_exists(const char *path);
bool file_is_folder(const char *path);
bool file_is_same(const char *path, const char *other);
/* A file that is not there counts as removed. */
Status file_remove(const char *path);
/* Makes the parents too. */
Status file_make_folder(const char *path);
/* Appends up to `limit` bytes of a regular file to `text`; false if it cannot be read. */
bool file_read(const char *path, size_t limit, Text *text);
/* What follows `mark` in the file's first 4 kB, up to 100 bytes, for free(); NULL without it. */
char *file_after_mark(const char *path, const char *mark);

#endif
