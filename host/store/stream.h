/* A Draft of any size that goes through a Queue, piece by piece. A status from here tells of the
 * queue's jobs so far: the file is on the disk only when the queue has drained without a failure.
 */
#ifndef ALFVEN_STORE_STREAM_H
#define ALFVEN_STORE_STREAM_H

#include "store/queue.h"

#include <stdbool.h>

typedef struct Stream Stream;

/* stream_end must follow. */
Stream *stream_begin(Queue *queue, const char *path);
/* Has the file made durable and put in place if `status` is STATUS_OK, and else discarded. */
Status stream_end(Stream *stream, Status status);
const char *stream_path(const Stream *stream);

Status stream_write(Stream *stream, uint64_t offset, const void *bytes, size_t count);
/* The same without a copy: fill the room, then send it. */
void *stream_room(Stream *stream, size_t count);
Status stream_send(Stream *stream, uint64_t offset, bool summed);
/* Writes the CRC-32 of the pieces that were `summed`, as a uint32_t. */
Status stream_write_sum(Stream *stream, uint64_t offset);

#endif
