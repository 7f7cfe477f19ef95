#include "store/hdf_read.h"

#include "base/memory.h"
#include "store/instant.h"
#include "system/descriptor.h"
#include "system/disk.h"
#include "system/lock.h"
#include "system/threads.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_STRING = 1 << 26, CHUNK_CACHE_BYTES = 1 << 26 };

static Mutex library = MUTEX_INIT;
/* How the rest of the process wants errors handled. It is put back with the lock. */
static struct {
    H5E_auto2_t handle;
    void *context;
} usual;
static bool is_alone;

/* Since this thread's last hdf_open. The library forgets its errors at its next call. */
static _Thread_local bool met_newer_format;

static herr_t look_at_error(unsigned depth, const H5E_error2_t *error, void *context) {
    (void)depth, (void)context;
    met_newer_format |= error->desc && strstr(error->desc, "bad version number for");
    return 0;
}

static herr_t note_errors(hid_t stack, void *context) {
    return H5Ewalk2(stack, H5E_WALK_UPWARD, look_at_error, context);
}

void hdf_keep_quiet(void) {
    is_alone = true;
}

void hdf_lock(void) {
    mutex_lock(&library);
    memory_set_undo(hdf_unlock);
    if (is_alone || H5Eget_auto2(H5E_DEFAULT, &usual.handle, &usual.context) < 0)
        usual.handle = NULL;
    H5Eset_auto2(H5E_DEFAULT, note_errors, NULL);
}

void hdf_unlock(void) {
    H5Eset_auto2(H5E_DEFAULT, usual.handle, usual.context);
    memory_set_undo(NULL);
    mutex_unlock(&library);
}

Status hdf_check_format(const char *path, const char *what) {
    if (!met_newer_format)
        return STATUS_OK;
    return FAIL(
        STATUS_IO,
        "the %s %s is in the format of a newer HDF5 than the %d.%d.%d that this alfven was "
        "built with. Write it in an older format (in h5py, leave out libver=\"latest\"), or "
        "convert it with the newer HDF5's h5repack.",
        what, path, H5_VERS_MAJOR, H5_VERS_MINOR, H5_VERS_RELEASE);
}

/* What the start of a file, and its lock, tell without the library. */
typedef struct {
    bool locked, unclosed, newer;
} Outside;

static Outside look_from_outside(const char *path) {
    enum { VERSION = 8, FLAGS = 11, OLD_FLAGS = 20, WRITING = 1, LATEST = 3, PLAUSIBLE = 15 };
    Outside outside = {.locked = lock_shows_writer(path)};
    const int file = descriptor_open(path, DESCRIPTOR_READ);
    if (file < 0)
        return outside;
    unsigned char block[OLD_FLAGS + 1];
    /* The superblock may follow a user block, whose size is a power of two. */
    for (uint64_t at = 0; descriptor_read(file, at, block, sizeof block); at = at ? 2 * at : 512)
        if (memcmp(block, "\211HDF\r\n\032\n", VERSION) == 0) {
            const int version = block[VERSION], flags = block[version < 2 ? OLD_FLAGS : FLAGS];
            outside.newer = version > LATEST && version <= PLAUSIBLE;
            outside.unclosed = version <= LATEST && flags & WRITING;
            break;
        }
    descriptor_close(file);
    return outside;
}

static Status refuse_unopened(const char *path, const char *what, Outside outside) {
    met_newer_format |= outside.newer;
    TRY(hdf_check_format(path, what));
    if (outside.unclosed)
        return FAIL(STATUS_IO,
                    "the %s %s is still open for writing, or the program that wrote it ended "
                    "without closing it. Close it there, or write it again.",
                    what, path);
    return FAIL(STATUS_IO,
                "the %s %s is damaged or truncated: HDF5 cannot open it. Restore it from a copy, "
                "or write it again.",
                what, path);
}

static hid_t open_quietly(const char *path) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
    H5Pset_fclose_degree(access, H5F_CLOSE_STRONG);
    /* Compressed chunks cut across the rows that are read, and should be unpacked only once. */
    H5Pset_cache(access, 0, 10007, CHUNK_CACHE_BYTES, 1);
#if H5_VERSION_GE(1, 10, 7) && !(H5_VERS_MINOR == 12 && H5_VERS_RELEASE == 0)
    H5Pset_file_locking(access, false, true);
#endif
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    H5Pclose(access);
    /* HDF5 refuses other properties for a file that the rest of the process has open. */
    return file >= 0 || is_alone ? file : H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
}

bool hdf_is_checkpoint(hid_t file) {
    char *content = hdf_string_attribute(file, "content");
    const bool found = content && strcmp(content, CHECKPOINT_CONTENT) == 0;
    free(content);
    return found;
}

static Status check_version(hid_t file, const char *path, const char *what) {
    const bool checkpoint = strcmp(what, "checkpoint") == 0 || hdf_is_checkpoint(file);
    const int newest = checkpoint ? CHECKPOINT_VERSION : FORMAT_VERSION;
    double version = newest;
    if (H5Aexists(file, "format_version") != 0 &&
        (!hdf_number(file, "format_version", H5T_NATIVE_DOUBLE, &version) || !(version >= 1)))
        return FAIL(STATUS_IO,
                    "the %s %s is damaged, or another program's: its format_version is not a "
                    "number from 1 up.",
                    what, path);
    if (version > newest)
        return FAIL(STATUS_IO,
                    "the %s %s has format_version %g, newer than the %d that alfven " ALFVEN_VERSION
                    " reads. Use a newer alfven.",
                    what, path, version, newest);
    return STATUS_OK;
}

Status hdf_open(const char *path, const char *what, hid_t *file) {
    met_newer_format = false;
    *file = H5I_INVALID_HID;
    const DiskKind kind = disk_kind(path);
    if (kind == DISK_NOTHING || !disk_may_read(path))
        return FAIL(STATUS_IO, "cannot read the %s %s: %s. Check the path and its permissions.",
                    what, path, strerror(errno));
    if (kind == DISK_FOLDER)
        return FAIL(STATUS_IO, "the %s %s is a folder, not an HDF5 file. Name the file itself.",
                    what, path);
    const Outside outside = kind == DISK_FILE ? look_from_outside(path) : (Outside){0};
    /* Even if it opens, the writer may not have stored all of it yet. */
    if (outside.locked)
        return FAIL(STATUS_IO,
                    "the %s %s is still open for writing in another program. Close it there (in "
                    "h5py, with file.close()) and try again.",
                    what, path);
    if (kind != DISK_FILE || H5Fis_hdf5(path) <= 0)
        return FAIL(STATUS_IO,
                    "the %s %s is not an HDF5 file: it is of another kind, or damaged. Check the "
                    "path, or restore it from a copy.",
                    what, path);
    *file = open_quietly(path);
    if (*file < 0)
        return refuse_unopened(path, what, outside);
    const Status status = check_version(*file, path, what);
    TRY(hdf_check_format(path, what));
    return status;
}

static bool is_single(hid_t space) {
    const bool single = H5Sget_simple_extent_npoints(space) == 1;
    H5Sclose(space);
    return single;
}

bool hdf_number(hid_t object, const char *name, hid_t type, void *value) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    const bool good = attribute >= 0 && is_single(H5Aget_space(attribute)) &&
                      H5Aread(attribute, type, value) >= 0;
    H5Aclose(attribute);
    return good;
}

static char *read_string(hid_t object, bool dataset) {
    const hid_t type = dataset ? H5Dget_type(object) : H5Aget_type(object);
    char *string = NULL;
    if (H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 &&
        H5Tget_size(type) <= LONGEST_STRING &&
        is_single(dataset ? H5Dget_space(object) : H5Aget_space(object))) {
        string = memory_new(H5Tget_size(type) + 1, 1);
        if ((dataset ? H5Dread(object, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, string)
                     : H5Aread(object, type, string)) < 0) {
            free(string);
            string = NULL;
        }
    }
    H5Tclose(type);
    return string;
}

/* As h5py writes a str. */
static char *read_variable_string(hid_t attribute) {
    const hid_t type = H5Aget_type(attribute);
    char *stored = NULL, *string = NULL;
    if (H5Tis_variable_str(type) > 0 && is_single(H5Aget_space(attribute)) &&
        H5Aread(attribute, type, (void *)&stored) >= 0 && stored)
        string = memory_copy_string(stored);
    H5free_memory(stored);
    H5Tclose(type);
    return string;
}

char *hdf_string_attribute(hid_t object, const char *name) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    char *string = read_string(attribute, false);
    if (!string)
        string = read_variable_string(attribute);
    H5Aclose(attribute);
    return string;
}

char *hdf_string_dataset(hid_t file, const char *name) {
    const hid_t dataset = H5Dopen2(file, name, H5P_DEFAULT);
    char *string = read_string(dataset, true);
    H5Dclose(dataset);
    return string;
}

bool hdf_array_open(hid_t file, const char *name, HdfArray *array) {
    *array = (HdfArray){.id = H5Dopen2(file, name, H5P_DEFAULT)};
    const hid_t space = H5Dget_space(array->id), type = H5Dget_type(array->id);
    array->rank = H5Sget_simple_extent_dims(space, array->shape, NULL);
    array->numeric = H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER;
    array->value_bytes = H5Tget_size(type);
    H5Tclose(type);
    H5Sclose(space);
    return array->rank >= 0;
}

/* The largest box that starts at node `first` and holds at most `count` consecutive nodes. */
static size_t leading_box(const HdfArray *array, int axes, size_t first, size_t count,
                          hsize_t *start, hsize_t *extent) {
    size_t nodes = 1;
    bool whole = true;
    for (int axis = axes - 1; axis >= 0; axis--) {
        start[axis] = first % array->shape[axis];
        first /= array->shape[axis];
        const hsize_t left = array->shape[axis] - start[axis], wanted = count / nodes;
        extent[axis] = !whole ? 1 : wanted < left ? wanted : left;
        whole = whole && extent[axis] == array->shape[axis];
        nodes *= extent[axis];
    }
    return nodes;
}

bool hdf_array_read(const HdfArray *array, int axes, size_t first, size_t count, hid_t type,
                    void *values) {
    hsize_t start[H5S_MAX_RANK] = {0}, extent[H5S_MAX_RANK];
    extent[axes] = array->rank > axes ? array->shape[axes] : 1;
    const size_t node_bytes = extent[axes] * H5Tget_size(type);
    const hid_t space = H5Dget_space(array->id);
    bool good = true;
    for (size_t done = 0; good && done < count;) {
        const size_t nodes = leading_box(array, axes, first + done, count - done, start, extent);
        const hid_t box = H5Screate_simple(array->rank, extent, NULL);
        good = H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, extent, NULL) >= 0 &&
               H5Dread(array->id, type, box, space, H5P_DEFAULT,
                       (char *)values + done * node_bytes) >= 0;
        H5Sclose(box);
        done += nodes;
    }
    H5Sclose(space);
    return good;
}
