/* Open files, read and written at 64-bit offsets. What fails sets errno, on Windows too. */
#ifndef ALFVEN_SYSTEM_DESCRIPTOR_H
#define ALFVEN_SYSTEM_DESCRIPTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* DESCRIPTOR_CREATE fails if the name is taken, and the other two if it is not. */
typedef enum { DESCRIPTOR_READ, DESCRIPTOR_WRITE, DESCRIPTOR_CREATE } DescriptorMode;

/* -1 after a failure. */
int descriptor_open(const char *path, DescriptorMode mode);
bool descriptor_close(int descriptor);

/* These move every byte, or fail. Writing past the size limit raises no signal. */
bool descriptor_read(int descriptor, uint64_t offset, void *bytes, size_t count);
bool descriptor_write(int descriptor, uint64_t offset, const void *bytes, size_t count);
/* Drops what follows `size`. A file of just that size is not touched. */
bool descriptor_cut(int descriptor, uint64_t size);
/* Waits until the contents would survive a power cut, where the file system can tell. */
bool descriptor_sync(int descriptor);

/* The largest file that this process may write, or UINT64_MAX. */
uint64_t descriptor_size_limit(void);

#endif
