/* A voxel is solid from ½ up, so flags, labels and volume fractions all serve. */
#include "geometry/voxels.h"

#include "base/integers.h"
#include "base/memory.h"
#include "store/hdf_read.h"

#include <stdlib.h>

enum { PIECE = 1 << 18 };

/* h5py writes booleans as an enumeration. */
static bool holds_numbers(const HdfArray *array) {
    const hid_t type = H5Dget_type(array->id);
    const bool enumerated = H5Tget_class(type) == H5T_ENUM;
    H5Tclose(type);
    return array->numeric || enumerated;
}

static Status read_values(const HdfArray *array, size_t count, float *values, Voxels *voxels) {
    for (size_t first = 0; first < count; first += PIECE) {
        const size_t part = size_min(count - first, PIECE);
        if (!hdf_array_read(array, array->rank, first, part, H5T_NATIVE_FLOAT, values))
            return FAIL(STATUS_IO, "its dataset 'solid' cannot be read: it is damaged, or is "
                                   "compressed by a filter other than gzip. Write it again.");
        for (size_t i = 0; i < part; i++) {
            if (!(values[i] >= 0))
                return FAIL(
                    STATUS_USAGE,
                    "its dataset 'solid' holds %g. Write 0 for the fluid and 1 for the solid.",
                    values[i]);
            if (values[i] >= 0.5F)
                voxels_set(voxels, first + i);
        }
    }
    return STATUS_OK;
}

static Status read_dataset(hid_t file, Voxels *voxels, int *rank) {
    HdfArray array;
    if (!hdf_array_open(file, "solid", &array))
        return FAIL(STATUS_USAGE, "it has no dataset 'solid'. Write the voxels under that name, "
                                  "with 0 for the fluid and 1 for the solid.");
    *rank = array.rank;
    double count = 1;
    for (int i = 0; i < array.rank; i++)
        count *= (double)array.shape[i];
    if (array.rank < 2 || array.rank > 3 || count == 0 || !holds_numbers(&array))
        return FAIL(STATUS_USAGE, "its dataset 'solid' must be an array of numbers, [ny, nx] in 2D "
                                  "or [nz, ny, nx] in 3D.");
    if (count > VOXELS_MAX)
        return FAIL(
            STATUS_USAGE,
            "it has %.3g voxels, and the limit is %d (1024 cubed). Coarsen it: a voxel to a "
            "cell is enough.",
            count, VOXELS_MAX);
    for (int axis = 0; axis < 3; axis++)
        voxels->n[axis] = axis < array.rank ? array.shape[array.rank - 1 - axis] : 1;
    voxels->bits = memory_new((size_t)count / 8 + 1, 1);
    float *values = memory_new(PIECE, sizeof *values);
    const Status status = read_values(&array, (size_t)count, values, voxels);
    free(values);
    return status;
}

Status voxels_read_hdf(const char *path, Voxels *voxels, int *rank) {
    hid_t file = H5I_INVALID_HID;
    hdf_lock();
    Status status = hdf_open(path, "file", &file);
    if (status == STATUS_OK) {
        status = read_dataset(file, voxels, rank);
        if (status != STATUS_OK && hdf_check_format(path, "file") != STATUS_OK)
            status = STATUS_IO;
    }
    H5Fclose(file);
    hdf_unlock();
    return status;
}
