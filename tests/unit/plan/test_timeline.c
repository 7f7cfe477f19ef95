#include "plan/timeline.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

static void round_times_fall_on_steps(void **state) {
    (void)state;
    const Timeline unit = timeline_to_end(0, 1, 1 / 7984.6, 0.02);
    assert_int_equal(unit.steps, 8000);
    assert_true(timeline_time(&unit, 4000) == 0.5);
    const Timeline longer = timeline_to_end(0, 1.2, 1 / 1013.0, 0.02);
    for (int tenths = 0; tenths <= 12; tenths++)
        assert_true(timeline_time(&longer, timeline_step(&longer, tenths / 10.0)) == tenths / 10.0);
}

static void the_step_is_only_ever_shortened_and_only_a_little(void **state) {
    (void)state;
    for (int i = 1; i < 2000; i++) {
        const double end = 0.1 * (1 + i % 37), longest = end / (0.3 * pow(1.011, i));
        const Timeline timeline = timeline_to_end(0, end, longest, 0.02);
        assert_true(timeline.dt <= longest);
        assert_true((double)timeline.steps <= 1.02 * ceil(end / longest));
        assert_true(timeline_time(&timeline, timeline.steps) == end);
        assert_true(fabs((double)timeline.steps * timeline.dt / end - 1) < 1e-11);
    }
}

static void a_step_that_fits_is_kept(void **state) {
    (void)state;
    const Timeline timeline = timeline_to_end(0, 0.3, 0.1, 0);
    assert_int_equal(timeline.steps, 3);
    assert_true(timeline.dt == 0.1);
    assert_int_equal(timeline_with_step(0, 0.7, 0.1).steps, 7);
    assert_true(timeline_with_step(0, 0.71, 0.1).end == 0.8);
}

static void events_fall_on_the_nearest_steps(void **state) {
    (void)state;
    const Timeline timeline = timeline_of_steps(0, 1000, 0.01);
    int64_t step = 0;
    for (int multiple = 1; multiple <= 300; multiple++) {
        step = timeline_next(&timeline, 0.1 / 3, step);
        assert_int_equal(step, llround(multiple * 10 / 3.0));
        assert_true(timeline_falls_on(&timeline, 0.1 / 3, step));
        assert_false(timeline_falls_on(&timeline, 0.1 / 3, step + 1));
    }
    assert_true(timeline_count(&timeline, 0.1 / 3) == 300);
}

static void extreme_intervals(void **state) {
    (void)state;
    const Timeline timeline = timeline_of_steps(0, 1000, 0.01);
    assert_int_equal(timeline_next(&timeline, 1e-300, 5), 6);
    assert_true(timeline_count(&timeline, 1e-300) == 1000);
    assert_int_equal(timeline_next(&timeline, 1e300, 5), TIMELINE_NEVER);
    assert_int_equal(timeline_next(&timeline, 0, 5), TIMELINE_NEVER);
}

static void a_late_start_shifts_the_clock(void **state) {
    (void)state;
    const Timeline timeline = timeline_to_end(1e6 + 0.1, 1e6 + 0.4, 0.001, 0);
    assert_int_equal(timeline.steps, 300);
    assert_true(timeline.dt == 0.001);
    assert_true(timeline_time(&timeline, 0) == 1e6 + 0.1);
    assert_true(timeline_time(&timeline, 150) == 1000000.25);
    assert_int_equal(timeline_step(&timeline, 1000000.25), 150);
    assert_int_equal(timeline_next(&timeline, 0.07, 0), 70);
    for (int steps = 1; steps < 500; steps++) {
        const double end = timeline_of_steps(4321.1, steps, 1 / 7001.0).end;
        assert_int_equal(timeline_with_step(4321.1, end, 1 / 7001.0).steps, steps);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(round_times_fall_on_steps),
        cmocka_unit_test(the_step_is_only_ever_shortened_and_only_a_little),
        cmocka_unit_test(a_step_that_fits_is_kept),
        cmocka_unit_test(events_fall_on_the_nearest_steps),
        cmocka_unit_test(extreme_intervals),
        cmocka_unit_test(a_late_start_shifts_the_clock),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
