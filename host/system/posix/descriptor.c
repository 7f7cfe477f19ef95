#include "system/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

/* macOS refuses 2 GiB at once. */
static size_t next_piece(size_t left) {
    const size_t largest = 1 << 30;
    return left < largest ? left : largest;
}

int descriptor_open(const char *path, DescriptorMode mode) {
    static const int flags[] = {[DESCRIPTOR_READ] = O_RDONLY,
                                [DESCRIPTOR_WRITE] = O_WRONLY,
                                [DESCRIPTOR_CREATE] = O_WRONLY | O_CREAT | O_EXCL};
    return open(path, flags[mode] | O_CLOEXEC, 0666);
}

bool descriptor_close(int descriptor) {
    return close(descriptor) == 0;
}

bool descriptor_read(int descriptor, uint64_t offset, void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        const ssize_t moved = pread(descriptor, (char *)bytes + done, next_piece(count - done),
                                    (off_t)(offset + done));
        if (moved == 0)
            errno = EIO;
        if (moved > 0)
            done += (size_t)moved;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

bool descriptor_write(int descriptor, uint64_t offset, const void *bytes, size_t count) {
    /* Ignoring SIGXFSZ would not do: OpenCL compilers install their own handler for it. */
    if (offset + count > descriptor_size_limit()) {
        errno = EFBIG;
        return false;
    }
    for (size_t done = 0; done < count;) {
        const ssize_t moved = pwrite(descriptor, (const char *)bytes + done,
                                     next_piece(count - done), (off_t)(offset + done));
        if (moved > 0)
            done += (size_t)moved;
        else if (moved == 0 || errno != EINTR)
            return false;
    }
    return true;
}

bool descriptor_cut(int descriptor, uint64_t size) {
    return lseek(descriptor, 0, SEEK_END) == (off_t)size || ftruncate(descriptor, (off_t)size) == 0;
}

bool descriptor_sync(int descriptor) {
#ifdef F_FULLFSYNC
    /* On macOS fsync leaves the data in the drive's cache. */
    if (fcntl(descriptor, F_FULLFSYNC) == 0)
        return true;
#endif
    return fsync(descriptor) == 0 || errno == EINVAL;
}

uint64_t descriptor_size_limit(void) {
    struct rlimit limit;
    const bool limited = getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
    return limited ? limit.rlim_cur : UINT64_MAX;
}
