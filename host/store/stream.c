#include "store/stream.h"

#include "base/file.h"
#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <zlib.h>

/* The data of each job. */
typedef struct {
    Stream *stream;
    uint64_t offset;
    size_t count;
    bool summed;
    max_align_t bytes[];
} Part;

struct Stream {
    Queue *queue;
    char *path;
    Part *part; /* the one being filled */
    /* The jobs'. The last of them frees the stream. */
    Draft draft;
    bool begun;
    uint32_t sum;
};

static Status begin(void *data) {
    Stream *stream = ((Part *)data)->stream;
    TRY(draft_begin(stream->path, &stream->draft));
    stream->begun = true;
    return STATUS_OK;
}

static Status write_part(void *data) {
    const Part *part = data;
    Stream *stream = part->stream;
    if (part->summed)
        stream->sum = (uint32_t)crc32_z(stream->sum, (const Bytef *)part->bytes, part->count);
    return draft_write(&stream->draft, part->offset, part->bytes, part->count);
}

static Status write_sum(void *data) {
    const Part *part = data;
    Stream *stream = part->stream;
    return draft_write(&stream->draft, part->offset, &stream->sum, sizeof stream->sum);
}

static Status close_stream(Stream *stream, Status status) {
    if (stream->begun)
        status = draft_end(&stream->draft, status, FILE_DURABLE);
    free(stream->path);
    free(stream);
    return status;
}

static Status publish(void *data) {
    return close_stream(((Part *)data)->stream, STATUS_OK);
}

static void abandon(void *data) {
    close_stream(((Part *)data)->stream, STATUS_IO);
}

/* The caller's failure is not the queue's: a run that has diverged still writes its summary. */
static Status discard(void *data) {
    abandon(data);
    return STATUS_OK;
}

void *stream_room(Stream *stream, size_t count) {
    stream->part = queue_reserve(stream->queue, sizeof(Part) + count);
    *stream->part = (Part){.stream = stream, .count = count};
    return stream->part->bytes;
}

static Status submit(Stream *stream, Status (*run)(void *data), uint64_t offset) {
    stream->part->offset = offset;
    queue_submit(stream->queue, run, NULL);
    return queue_check(stream->queue);
}

Stream *stream_begin(Queue *queue, const char *path) {
    Stream *stream = memory_new(1, sizeof *stream);
    *stream = (Stream){.queue = queue, .path = memory_copy_string(path)};
    stream_room(stream, 0);
    queue_submit(queue, begin, NULL);
    return stream;
}

Status stream_end(Stream *stream, Status status) {
    Queue *queue = stream->queue;
    stream_room(stream, 0);
    queue_submit(queue, status == STATUS_OK ? publish : discard, abandon);
    return status == STATUS_OK ? queue_check(queue) : status;
}

const char *stream_path(const Stream *stream) {
    return stream->path;
}

Status stream_send(Stream *stream, uint64_t offset, bool summed) {
    stream->part->summed = summed;
    return submit(stream, write_part, offset);
}

Status stream_write(Stream *stream, uint64_t offset, const void *bytes, size_t count) {
    memcpy(stream_room(stream, count), bytes, count);
    return stream_send(stream, offset, false);
}

Status stream_write_sum(Stream *stream, uint64_t offset) {
    stream_room(stream, 0);
    return submit(stream, write_sum, offset);
}
