#include "system/descriptor.h"

#include "system/win32/native.h"

#include <errno.h>
#include <io.h>

static HANDLE handle_of(int descriptor) {
    return (HANDLE)_get_osfhandle(descriptor);
}

/* Network drives refuse much larger pieces. */
static DWORD next_piece(size_t left) {
    const size_t largest = 1 << 24;
    return (DWORD)(left < largest ? left : largest);
}

static OVERLAPPED place_at(uint64_t offset) {
    OVERLAPPED place = {0};
    place.Offset = (DWORD)offset;
    place.OffsetHigh = (DWORD)(offset >> 32);
    return place;
}

int descriptor_open(const char *path, DescriptorMode mode) {
    HANDLE file =
        native_open(path, mode == DESCRIPTOR_READ ? GENERIC_READ : GENERIC_READ | GENERIC_WRITE,
                    FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                    mode == DESCRIPTOR_CREATE ? CREATE_NEW : OPEN_EXISTING, FILE_ATTRIBUTE_NORMAL);
    if (file == INVALID_HANDLE_VALUE)
        return -1;
    const int descriptor = _open_osfhandle((intptr_t)file, 0);
    if (descriptor < 0)
        CloseHandle(file);
    return descriptor;
}

bool descriptor_close(int descriptor) {
    return _close(descriptor) == 0;
}

static bool advance(BOOL succeeded, DWORD moved, size_t *done) {
    if (!succeeded)
        return native_fail();
    if (moved == 0)
        errno = EIO;
    *done += moved;
    return moved > 0;
}

bool descriptor_read(int descriptor, uint64_t offset, void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        OVERLAPPED place = place_at(offset + done);
        DWORD moved = 0;
        const BOOL read = ReadFile(handle_of(descriptor), (char *)bytes + done,
                                   next_piece(count - done), &moved, &place);
        if (!advance(read, moved, &done))
            return false;
    }
    return true;
}

bool descriptor_write(int descriptor, uint64_t offset, const void *bytes, size_t count) {
    for (size_t done = 0; done < count;) {
        OVERLAPPED place = place_at(offset + done);
        DWORD moved = 0;
        const BOOL written = WriteFile(handle_of(descriptor), (const char *)bytes + done,
                                       next_piece(count - done), &moved, &place);
        if (!advance(written, moved, &done))
            return false;
    }
    return true;
}

bool descriptor_cut(int descriptor, uint64_t size) {
    HANDLE file = handle_of(descriptor);
    LARGE_INTEGER now, end = {.QuadPart = (LONGLONG)size};
    if (GetFileSizeEx(file, &now) && now.QuadPart == end.QuadPart)
        return true;
    return (SetFilePointerEx(file, end, NULL, FILE_BEGIN) && SetEndOfFile(file)) || native_fail();
}

bool descriptor_sync(int descriptor) {
    return FlushFileBuffers(handle_of(descriptor)) || native_fail() || errno == EINVAL;
}

uint64_t descriptor_size_limit(void) {
    return UINT64_MAX;
}
