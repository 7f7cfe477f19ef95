/* Reading HDF5 files that may be damaged, or written by anyone. */
#ifndef ALFVEN_STORE_HDF_READ_H
#define ALFVEN_STORE_HDF_READ_H

#include "base/status.h"

#include <hdf5.h>
#include <stdbool.h>

/* Most builds of HDF5 are not thread-safe, so the whole process makes its calls under one lock: the
 * functions below, the library's own, and its constants such as H5T_NATIVE_DOUBLE, which are calls
 * too. A thread must not take the lock twice. */
void hdf_lock(void);
void hdf_unlock(void);
/* For a process in which nothing else uses HDF5. With its usual handler of errors, the library
 * complains at exit of what a damaged file left behind. */
void hdf_keep_quiet(void);

/* Refuses a file that is missing, not HDF5, open for writing, damaged or of a newer format, with
 * STATUS_IO. `what` names its kind, for the message. H5Fclose follows even a refusal, and also
 * closes all that was opened in the file. */
Status hdf_open(const char *path, const char *what, hid_t *file);
/* After a read has failed: fails, and says so, if the cause is a newer HDF5's format. */
Status hdf_check_format(const char *path, const char *what);

/* By its attribute `content`. */
#define CHECKPOINT_CONTENT "alfven checkpoint"
bool hdf_is_checkpoint(hid_t file);

/* An attribute that is one number of any type; false if it is anything else, or absent. */
bool hdf_number(hid_t object, const char *name, hid_t type, void *value);
/* A string (in a dataset, of fixed length), for free(); NULL if it is anything else, or absent. */
char *hdf_string_attribute(hid_t object, const char *name);
char *hdf_string_dataset(hid_t file, const char *name);

typedef struct {
    hid_t id;
    int rank;
    hsize_t shape[H5S_MAX_RANK];
    bool numeric;
    size_t value_bytes;
} HdfArray;

bool hdf_array_open(hid_t file, const char *name, HdfArray *array);
/* Reads `count` nodes from node `first` on, as `type`. The array's first `axes` dimensions number
 * the nodes; a further one is read whole. */
bool hdf_array_read(const HdfArray *array, int axes, size_t first, size_t count, hid_t type,
                    void *values);

#endif
