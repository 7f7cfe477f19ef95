/* Numbered files, such as fields/000000.h5. A file without a stamp is never removed or replaced.
 * It is listed only if it was before, as when another tool has rewritten it. */
#ifndef ALFVEN_STORE_SERIES_H
#define ALFVEN_STORE_SERIES_H

#include "base/fields.h"
#include "store/stamp.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    long number;
    Instant instant;
    bool unstamped;
    unsigned lacking; /* of a snapshot: a bit for each of the run's datasets that it is without */
} Frame;

typedef struct {
    const char *root;         /* the results folder */
    const char *name, *label; /* "fields" for the snapshots, or else a picture's */
    bool pictures;
    Frame *frames; /* by ascending step */
    size_t count, capacity;
} Series;

/* The snapshots, the `drawn` pictures (or NULL), and then every other picture that a model has. */
typedef struct {
    Series *series;
    size_t count;
} SeriesList;

enum { SERIES_SNAPSHOTS, SERIES_FIRST_PICTURE };

/* They start without frames. `root` must outlive them. */
SeriesList series_list_create(const char *root, const FieldTable *drawn);
void series_list_free(SeriesList *list);

/* From the results folder, and in full; both for free(). */
char *series_name(const Series *series, long number);
char *series_path(const Series *series, long number);
/* What a list keeps of a frame, so that series_scan knows it without its stamp. For free(). */
char *series_entry(const Series *series, const Frame *frame);

/* Finds the frames, and removes the drafts that a killed run left. */
Status series_scan(Series *series);
/* How many frames there are up to and including `step`. */
size_t series_count_until(const Series *series, int64_t step);
/* Drops every frame but the first `keep`, with its file, and the subfolder if that empties it. */
Status series_cut(Series *series, size_t keep);

/* Whether a file of this step, or of a later one, exists. */
bool series_holds(const Series *series, int64_t step);
/* Chooses the number of the next file, and makes its subfolder. */
Status series_next(const Series *series, long *number);
/* Once that file is in place. */
void series_add(Series *series, Frame frame);

#endif
