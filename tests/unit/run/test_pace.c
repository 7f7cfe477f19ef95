#include "plan/quantity.h"
#include "run/pace.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static int64_t batch_after(double step_seconds) {
    Pace pace = {.nodes = 1e6, .blocks = true};
    pace_record(&pace, 10, 10 * step_seconds);
    return pace_batch(&pace);
}

static void batches_are_long_enough_for_speed_and_short_enough_for_signals(void **state) {
    (void)state;
    assert_int_equal(batch_after(1e-4), 1984);
    assert_int_equal(batch_after(1e-2), 64);
    assert_int_equal(batch_after(0.1), 16);
    assert_int_equal(batch_after(30), 1);
    Pace gpu = {.nodes = 1e6};
    pace_record(&gpu, 10, 0.2);
    assert_int_equal(pace_batch(&gpu), 8);
}

static void the_rate_leaves_out_the_wait_for_the_compiler(void **state) {
    (void)state;
    Pace pace = {.nodes = 1e6};
    assert_true(pace_mlups(&pace) == 0);
    pace_record(&pace, 16, 4);
    assert_true(pace_mlups(&pace) == 4);
    pace_record(&pace, 100, 0.5);
    pace_record(&pace, 200, 1);
    assert_true(pace_mlups(&pace) == 200);
}

static void quantities_round_into_the_next_unit(void **state) {
    (void)state;
    assert_string_equal(quantity_bytes(999.7e6).text, "1 GB");
    assert_string_equal(quantity_count(16777216).text, "16.8 million");
    assert_string_equal(quantity_duration(3.21).text, "3.2 s");
    assert_string_equal(quantity_duration(59.7).text, "1 min 00 s");
    assert_string_equal(quantity_duration(7199).text, "2 h 00 min");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_are_long_enough_for_speed_and_short_enough_for_signals),
        cmocka_unit_test(the_rate_leaves_out_the_wait_for_the_compiler),
        cmocka_unit_test(quantities_round_into_the_next_unit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
