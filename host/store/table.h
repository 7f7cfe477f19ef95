/* A CSV file that grows by whole rows. Its first column, the key, never decreases. */
#ifndef ALFVEN_STORE_TABLE_H
#define ALFVEN_STORE_TABLE_H

#include "base/status.h"
#include "base/text.h"
#include "store/folder.h"
#include "store/queue.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    char *path, *header;
    double last_key; /* -infinity without rows */
    /* The jobs', once there are any. */
    bool open; /* the file appears with its first row */
    int descriptor;
    uint64_t size;
} Table;

/* `header` has no newline. */
void table_create(const Folder *folder, const char *name, const char *header, Table *table);
void table_free(Table *table);

/* Gets a row's cells; one that is not a number is NAN. */
typedef void (*RowVisitor)(void *context, const double *cells);

/* Takes over the file, if there is one: shows `visit` (or NULL) each row with a key up to `limit`,
 * and cuts off later rows and an unfinished one. A file that was saved with CRLF, a byte-order
 * mark or no final newline is put back in the form that new rows have. One that lacks the last
 * columns gets them, filled with nan. */
Status table_resume(Table *table, double limit, RowVisitor visit, void *context);
/* These two leave the writing to the queue, which must drain before the table moves or is freed.
 * The first appends all of `rows`, whose last key is `key`, or none of them; it empties `rows`. */
Status table_append(Table *table, Queue *queue, double key, Text *rows);
Status table_sync(Table *table, Queue *queue);

#endif
