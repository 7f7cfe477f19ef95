#include "tests/unit/common.h"
#include "tests/unit/scratch.h"

#include "base/file.h"
#include "store/stream.h"
#include "system/threads.h"

#include <stdatomic.h>
#include <zlib.h>

enum { RING = 4096 };

/* Holds the queue's thread for as long as the test holds it. */
static Mutex gate = MUTEX_INIT;

static Status pass_gate(void *data) {
    (void)data;
    mutex_lock(&gate);
    mutex_unlock(&gate);
    return STATUS_OK;
}

static void close_gate(Queue *queue) {
    mutex_lock(&gate);
    assert_int_equal(queue_add(queue, pass_gate, "", 0), STATUS_OK);
}

typedef struct {
    atomic_size_t *finished; /* the bytes of all earlier jobs */
    size_t start, count;
    unsigned char bytes[];
} Numbered;

static Status check_numbered(void *data) {
    const Numbered *job = data;
    bool right = *job->finished == job->start;
    for (size_t i = 0; i < job->count; i++)
        right &= job->bytes[i] == (job->start + i) % 251;
    *job->finished += job->count;
    return right ? STATUS_OK : FAIL(STATUS_IO, "out of order, or overwritten");
}

static void jobs_of_any_size_run_in_order_in_bounded_room(void **state) {
    (void)state;
    Queue *queue = queue_create(RING);
    atomic_size_t finished = 0;
    size_t start = 0;
    uint64_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        const size_t count = draw(&seed, i % 100 ? RING / 3 : 2 * RING);
        Numbered *job = queue_reserve(queue, sizeof *job + count);
        assert_true(start == finished || start + count - finished <= RING);
        *job = (Numbered){&finished, start, count};
        for (size_t b = 0; b < count; b++)
            job->bytes[b] = (start + b) % 251;
        queue_submit(queue, check_numbered, NULL);
        start += count;
    }
    assert_int_equal(queue_drain(queue), STATUS_OK);
    assert_int_equal(finished, start);
    queue_free(queue);
}

static Status fail_to_write(void *data) {
    return FAIL(STATUS_IO, "cannot write %s", (const char *)data);
}

static void after_a_failure_nothing_is_published(void **state) {
    (void)state;
    Queue *queue = queue_create(RING);
    close_gate(queue);
    Stream *stream = stream_begin(queue, "begun");
    assert_int_equal(stream_write(stream, 0, "x", 1), STATUS_OK);
    assert_int_equal(queue_add(queue, fail_to_write, "first", 6), STATUS_OK);
    assert_int_equal(queue_add(queue, fail_to_write, "second", 7), STATUS_OK);
    assert_int_equal(stream_end(stream, STATUS_OK), STATUS_OK);
    assert_int_equal(stream_end(stream_begin(queue, "later"), STATUS_OK), STATUS_OK);
    error_set("the caller's own");
    mutex_unlock(&gate);
    assert_int_equal(queue_drain(queue), STATUS_IO);
    assert_string_equal(error_message(), "cannot write first");
    assert_false(file_exists("begun") || file_exists(".begun.part"));
    assert_false(file_exists("later") || file_exists(".later.part"));
    queue_free(queue);
}

static void a_file_larger_than_the_queue_streams_through(void **state) {
    (void)state;
    enum { PIECE = 1000, SIZE = 100 * PIECE };
    Queue *queue = queue_create(RING);
    Stream *stream = stream_begin(queue, "dropped");
    assert_int_equal(stream_end(stream, STATUS_DIVERGED), STATUS_DIVERGED);
    stream = stream_begin(queue, "large");
    for (int start = 0; start < SIZE; start += PIECE) {
        memset(stream_room(stream, PIECE), start / PIECE, PIECE);
        assert_int_equal(stream_send(stream, (uint64_t)start, true), STATUS_OK);
    }
    assert_int_equal(stream_write_sum(stream, SIZE), STATUS_OK);
    assert_int_equal(stream_end(stream, STATUS_OK), STATUS_OK);
    queue_free(queue);

    assert_false(file_exists("dropped") || file_exists(".dropped.part"));
    Text file = {0};
    assert_true(file_read("large", SIZE_MAX, &file));
    assert_int_equal(file.length, SIZE + sizeof(uint32_t));
    for (int i = 0; i < SIZE; i++)
        assert_int_equal(file.data[i], i / PIECE);
    const uint32_t sum = (uint32_t)crc32_z(0, (const Bytef *)file.data, SIZE);
    assert_memory_equal(file.data + SIZE, &sum, sizeof sum);
    text_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(jobs_of_any_size_run_in_order_in_bounded_room),
        cmocka_unit_test(after_a_failure_nothing_is_published),
        cmocka_unit_test(a_file_larger_than_the_queue_streams_through),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
