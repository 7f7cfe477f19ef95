#include "output/hdf_read.h"

#include "base/memory.h"
#include "output/moment.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LONGEST_STRING = 1 << 26, CHUNK_CACHE_BYTES = 1 << 26 };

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
    return file;
}

static Status check_version(hid_t file, const char *path, const char *what) {
    const int newest = strcmp(what, "checkpoint") == 0 ? CHECKPOINT_VERSION : FORMAT_VERSION;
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
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    *file = H5I_INVALID_HID;
    struct stat info;
    if (stat(path, &info) != 0 || access(path, R_OK) != 0)
        return FAIL(STATUS_IO, "cannot read the %s %s: %s. Check the path and its permissions.",
                    what, path, strerror(errno));
    if (!S_ISREG(info.st_mode) || H5Fis_hdf5(path) <= 0)
        return FAIL(STATUS_IO,
                    "the %s %s is not an HDF5 file: it is of another kind, or damaged. Check the "
                    "path, or restore it from a copy.",
                    what, path);
    *file = open_quietly(path);
    if (*file < 0)
        return FAIL(STATUS_IO,
                    "the %s %s is damaged or truncated: HDF5 cannot open it. Restore it from a "
                    "copy, or write it again.",
                    what, path);
    return check_version(*file, path, what);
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

char *hdf_string_attribute(hid_t object, const char *name) {
    const hid_t attribute = H5Aopen(object, name, H5P_DEFAULT);
    char *string = read_string(attribute, false);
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
