/* Files and folders by name. What fails sets errno, on Windows too. */
#ifndef ALFVEN_SYSTEM_DISK_H
#define ALFVEN_SYSTEM_DISK_H

#include <stdbool.h>
#include <stdio.h>

typedef enum { DISK_NOTHING, DISK_FILE, DISK_FOLDER, DISK_OTHER } DiskKind;

/* Follows links. With DISK_NOTHING, errno says why. */
DiskKind disk_kind(const char *path);
/* A link counts, wherever it leads. */
bool disk_has_name(const char *path);
bool disk_may_read(const char *path);
bool disk_is_same(const char *path, const char *other);

/* These streams carry bytes unchanged. NULL after a failure. */
FILE *disk_read_stream(const char *path);
FILE *disk_write_stream(const char *path);

/* Gives a file the name `to`, in one step, whether or not another has it. With `durable`, waits
 * until the name would survive a power cut. Windows neither replaces nor removes a file that a
 * program has open: there these two try for two seconds, and then fail with EBUSY. */
bool disk_replace(const char *from, const char *to, bool durable);
bool disk_remove(const char *path);

bool disk_make_folder(const char *path);
/* Only if it is empty. */
bool disk_remove_folder(const char *path);
/* Shows `visit` each name but "." and "..", in no order. It may remove the file that it is shown.
 */
bool disk_list(const char *folder, void (*visit)(void *context, const char *name), void *context);

/* For a value of errno: whether space or a quota has run out, and the cause in words. */
bool disk_is_full(int error);
const char *disk_cause(int error);

#endif
