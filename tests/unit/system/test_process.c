/* What takes a second process to see: arguments, locks and requests to stop. */
#include "support.h"

#include "system/clock.h"
#include "system/disk.h"
#include "system/lock.h"
#include "system/process.h"
#include "system/signals.h"

#ifdef _WIN32
#include <windows.h>
#else
#include <signal.h>
#include <unistd.h>
#endif

enum { PATIENCE_SECONDS = 60 };

#define AWAIT(condition)                                                                           \
    for (const double start = clock_seconds();                                                     \
         !(condition) && clock_seconds() - start < PATIENCE_SECONDS;)                              \
    clock_pause(0.005)

static void watch(void) {
#ifdef _WIN32
    /* A test that was started in the background inherits a deafness to Ctrl-C. */
    SetConsoleCtrlHandler(NULL, FALSE);
#endif
    signals_watch();
}

static void send_to_self(int number) {
#ifdef _WIN32
    GenerateConsoleCtrlEvent(number == SIGNAL_INTERRUPT ? CTRL_C_EVENT : CTRL_BREAK_EVENT, 0);
#else
    kill(getpid(), number);
#endif
}

static int be_stopped(int number, bool insist) {
    watch();
    if (signals_stop_number() != 0)
        return 0;
    send_to_self(number);
    AWAIT(signals_stop_number() != 0);
    if (insist) {
        clock_pause(1.1);
        send_to_self(SIGNAL_INTERRUPT);
        clock_pause(PATIENCE_SECONDS);
    }
    return signals_stop_number();
}

static int play(const char *part, const char *argument) {
    if (strcmp(part, "echo") == 0) {
        const char *const *found = process_environment("ALFVEN_TEST_WORD=");
        put(argument, found[0] + strlen("ALFVEN_TEST_WORD="));
        return found[1] != NULL;
    }
    if (strcmp(part, "stop") == 0 || strcmp(part, "insist") == 0)
        return be_stopped(strcmp(argument, "interrupt") == 0 ? SIGNAL_INTERRUPT : SIGNAL_TERMINATE,
                          strcmp(part, "insist") == 0);
    Lock lock;
    const LockResult result = lock_take(argument, &lock);
    if (strcmp(part, "hold") == 0 && result == LOCK_TAKEN) {
        put("held", "");
        clock_pause(PATIENCE_SECONDS);
    }
    lock_release(argument, &lock);
    return result;
}

static void arguments_and_variables_are_utf8(void **state) {
    (void)state;
    assert_int_equal(child_wait(child_start("echo", FOREIGN ".txt")), 0);
    assert_holds(FOREIGN ".txt", FOREIGN);
}

static void a_lock_keeps_others_out_until_released(void **state) {
    (void)state;
    Lock lock;
    assert_int_equal(lock_take("none/lock", &lock), LOCK_FAILED);
    assert_int_equal(lock_take(FOREIGN, &lock), LOCK_TAKEN);
    assert_int_equal(child_wait(child_start("try", FOREIGN)), LOCK_BUSY);
    assert_true(disk_has_name(FOREIGN));
    lock_release(FOREIGN, &lock);
    assert_false(disk_has_name(FOREIGN));
    assert_int_equal(child_wait(child_start("try", FOREIGN)), LOCK_TAKEN);
}

static void a_lock_ends_with_its_holder(void **state) {
    (void)state;
    const intptr_t holder = child_start("hold", "lock");
    AWAIT(disk_has_name("held"));
    Lock lock;
    const LockResult while_held = lock_take("lock", &lock);
    const bool shown = lock_shows_writer("lock");
    child_kill(holder);
    assert_int_equal(while_held, LOCK_BUSY);
    assert_true(shown);
    assert_false(lock_shows_writer("held"));
    assert_int_equal(lock_take("lock", &lock), LOCK_TAKEN);
    lock_release("lock", &lock);
}

static void signals_ask_for_a_stop(void **state) {
    (void)state;
    assert_int_equal(child_wait(child_start("stop", "interrupt")), SIGNAL_INTERRUPT);
    assert_int_equal(child_wait(child_start("insist", "interrupt")), 128 + SIGNAL_INTERRUPT);
    /* Wine 8 does not deliver Ctrl-Break. */
    if (!ON_WINDOWS)
        assert_int_equal(child_wait(child_start("stop", "terminate")), SIGNAL_TERMINATE);
}

int main(int argc, char **argv) {
    children_play(argc, argv, play);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(arguments_and_variables_are_utf8),
        cmocka_unit_test(a_lock_keeps_others_out_until_released),
        cmocka_unit_test(a_lock_ends_with_its_holder),
        cmocka_unit_test(signals_ask_for_a_stop),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
