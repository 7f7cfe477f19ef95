/* Threads, memory and time. */
#include "support.h"

#include "system/clock.h"
#include "system/pages.h"
#include "system/room.h"
#include "system/threads.h"

enum { PLAYERS = 4, ROUNDS = 50 };

static Mutex mutex = MUTEX_INIT;
static Condition turned = CONDITION_INIT;
static int turn, starts;

static void start(void) {
    clock_pause(0.02);
    starts++;
}

typedef struct {
    Thread thread;
    int seat, starts_seen, sum;
} Player;

static void take_turns(void *context) {
    static Once once = ONCE_INIT;
    Player *player = context;
    once_run(&once, start);
    player->starts_seen = starts;
    for (int round = 0; round < ROUNDS; round++) {
        mutex_lock(&mutex);
        while (turn % PLAYERS != player->seat)
            condition_wait(&turned, &mutex);
        player->sum += turn++;
        condition_wake_all(&turned);
        mutex_unlock(&mutex);
    }
}

static void threads_take_turns(void **state) {
    (void)state;
    Player players[PLAYERS];
    for (int i = 0; i < PLAYERS; i++) {
        players[i] = (Player){.seat = i};
        assert_true(thread_start(&players[i].thread, take_turns, &players[i]));
    }
    for (int i = 0; i < PLAYERS; i++) {
        thread_join(&players[i].thread);
        assert_int_equal(players[i].starts_seen, 1);
        assert_int_equal(players[i].sum, ROUNDS * i + PLAYERS * ROUNDS * (ROUNDS - 1) / 2);
    }
}

static void pages_are_aligned_and_zero(void **state) {
    (void)state;
    const size_t size = HUGE_PAGE + 5;
    Pages pages = pages_map(size);
    char *bytes = pages.start;
    assert_non_null(bytes);
    assert_int_equal((uintptr_t)bytes % HUGE_PAGE, 0);
    assert_true(bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
    memset(bytes, 1, size);
    pages_free(&pages);
    assert_null(pages.start);
    assert_null(pages_map((size_t)1 << 60).start);
}

static void free_memory_is_known(void **state) {
    (void)state;
    assert_in_range(memory_room().bytes, UINT64_C(1) << 24, UINT64_C(1) << 47);
}

static void the_clock_counts_seconds(void **state) {
    (void)state;
    const double before = clock_seconds();
    clock_pause(0.1);
    assert_in_range((uint64_t)(1000 * (clock_seconds() - before)), 80, 60000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_take_turns),
        cmocka_unit_test(pages_are_aligned_and_zero),
        cmocka_unit_test(free_memory_is_known),
        cmocka_unit_test(the_clock_counts_seconds),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
