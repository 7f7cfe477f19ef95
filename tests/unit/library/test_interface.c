/* What only a caller in C can do. tests/python covers the rest of alfven.h. */
#include "../common.h"
#include "include/alfven.h"

#include <stdlib.h>
#include <string.h>

static const char *const small[] = {"domain.grid=64", NULL};

static void assert_refused(int status, const char *words) {
    assert_int_equal(status, ALFVEN_INVALID);
    if (!strstr(alfven_message(), words))
        fail_msg("no \"%s\" in: %s", words, alfven_message());
}

static void options_have_versions(void **state) {
    (void)state;
    struct {
        alfven_options known;
        int64_t later;
    } newer = {ALFVEN_OPTIONS_INIT, 0};
    newer.known.size = sizeof newer;
    newer.known.overrides = small;
    assert_int_equal(alfven_check("orszag-tang", &newer.known), ALFVEN_OK);
    newer.later = 1;
    assert_refused(alfven_check("orszag-tang", &newer.known), "later version");
    assert_refused(alfven_check("orszag-tang", &(alfven_options){0}), "ALFVEN_OPTIONS_INIT");
    assert_int_equal(alfven_check("hartmann", NULL), ALFVEN_OK);
}

static void settings_come_from_the_options_alone(void **state) {
    (void)state;
    assert_int_equal(setenv("ALFVEN_PATH", "sideways", 1), 0);
    alfven_options options = ALFVEN_OPTIONS_INIT;
    assert_int_equal(alfven_check("hartmann", &options), ALFVEN_OK);
    options.settings = (const char *const[]){"ALFVEN_PATHS=1", "ALFVEN_PATH=upwards", NULL};
    assert_refused(alfven_check("hartmann", &options), "ALFVEN_PATH is \"upwards\"");
}

static int stop_after_progress(const alfven_event *event, void *user) {
    int64_t *step = user;
    if (event->kind != ALFVEN_EVENT_PROGRESS)
        return ALFVEN_GO_ON;
    *step = event->step;
    return event->last_step > 100 ? ALFVEN_STOP : ALFVEN_GO_ON;
}

static void mistakes_and_stops_leave_a_simulation_usable(void **state) {
    (void)state;
    int64_t told = 0;
    alfven_options options = ALFVEN_OPTIONS_INIT;
    options.overrides = small;
    options.listener = stop_after_progress;
    options.user = &told;
    alfven_simulation *simulation = NULL;
    assert_refused(alfven_create(NULL, &options, &simulation), "missing");
    assert_refused(alfven_advance(simulation, 1), "NULL");
    assert_int_equal(alfven_create("orszag-tang", &options, &simulation), ALFVEN_OK);

    double x[64];
    assert_refused(alfven_get(simulation, "x", x, 63), "x has 64 values");
    assert_refused(alfven_get(simulation, "speed", x, 64), "velocity");
    assert_refused(alfven_get(simulation, "x", NULL, 64), "NULL");
    assert_refused(alfven_set(simulation, &(alfven_array){"x", x, 64}, 1), "can be set");
    assert_refused(alfven_diagnostic(simulation, "max_curent", x), "max_current");
    assert_null(alfven_field_named(simulation, "z"));

    assert_int_equal(alfven_advance(simulation, 1000000), ALFVEN_STOPPED);
    assert_true(told > 0 && alfven_step(simulation) == told);
    alfven_release_devices();
    const int64_t stopped = told;
    assert_int_equal(alfven_advance(simulation, 20), ALFVEN_OK);
    assert_int_equal(alfven_step(simulation), stopped + 20);
    alfven_close(simulation);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_have_versions),
        cmocka_unit_test(settings_come_from_the_options_alone),
        cmocka_unit_test(mistakes_and_stops_leave_a_simulation_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
