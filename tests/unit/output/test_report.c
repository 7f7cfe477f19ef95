#include "support.h"

#include "output/format.h"
#include "output/health.h"
#include "output/history.h"

#include <cjson/cJSON.h>

static void samples_are_at_true_positions(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture, (GridOptions){.dimensions = 2, .n = {8, 4}, .dx = 1, .hexagonal = true});
    fixture->options.probes = &(Sample){"=a,\"b\"\n", {2.4, 0.9, 0}, 0};
    start_run(fixture);
    assert_ok(write_step(fixture, 5));
    assert_contains(
        contents(fixture, "out/probes.csv"),
        "current_z\n5,0.5,\"'=a,\"\"b\"\" \",2.5,0.8660254037844386,0,2.27706329,3.277");
    assert_int_equal(occurrences(contents(fixture, "out/profiles.csv"), "\n5,0.5,y,4,"), 2);
    assert_int_equal(occurrences(fixture->text.data, "\n5,0.5,y,4.5,"), 2);

    use_grid(fixture, (GridOptions){.dimensions = 3, .n = {200, 200, 5}, .dx = 1});
    fixture->options.profiles = &(Sample){NULL, {4, 32, 3}, 2};
    start_run(fixture);
    assert_ok(results_profiles(fixture->results, moment_at(0), &fixture->fields));
    assert_int_equal(occurrences(contents(fixture, "out/profiles.csv"), "\n0,0,0,4,32,"), 5);
    assert_contains(fixture->text.data, ",4,32,3,52,53,");
}

static void a_users_text_stays_text(void **state) {
    Fixture *fixture = *state;
    const char *title = "</script><b> \"Alfvén\" \\ & {{data}}\n";
    fixture->options.title = fixture->options.plan = title;
    start_run(fixture);
    finish_run(fixture);
    cJSON *summary = cJSON_Parse(contents(fixture, "out/summary.json"));
    assert_string_equal(cJSON_GetStringValue(cJSON_GetObjectItem(summary, "title")), title);
    assert_string_equal(cJSON_GetStringValue(cJSON_GetObjectItem(summary, "device")), "Device �");
    const cJSON *lattice = cJSON_GetObjectItem(summary, "lattice");
    assert_true(cJSON_IsNull(cJSON_GetObjectItem(lattice, "tau_magnetic")));
    cJSON_Delete(summary);
    assert_int_equal(occurrences(contents(fixture, "out/report.html"), "</script>"), 2);
    assert_int_equal(occurrences(fixture->text.data, "<b>"), 0);
    assert_int_equal(occurrences(fixture->text.data, "{{data}}"), 4);
}

static void base64_is_padded(void **state) {
    (void)state;
    Text text = {0};
    for (size_t count = 1; count <= 4; count++)
        format_base64(&text, "\xfb\xff\x00z", count);
    assert_string_equal(text.data, "+w==+/8=+/8A+/8Aeg==");
    text_free(&text);
}

static void a_million_rows_keep_their_peaks_in_a_small_page(void **state) {
    (void)state;
    History *history = history_create((const char *const[]){"wave"}, 1);
    for (int row = 0; row < 1000000; row++)
        history_add_row(history, row, (double[]){row == 654321 ? 7 : sin(row)});
    for (int time = 0; time < 1000; time++)
        for (int k = 0; k < 3000; k++)
            history_add_shell(history, time, k, 1, NAN);
    Text json = {0};
    text_printf(&json, "{");
    history_json(history, &json);
    text_printf(&json, "}");
    assert_true(json.length < 100000);
    assert_contains(json.data, "[[0,0],");
    assert_contains(json.data, "[654321,7]");
    assert_contains(json.data, "[999999,");
    assert_contains(json.data, "{\"time\":0,");
    assert_contains(json.data, "{\"time\":512,");
    assert_contains(json.data, "{\"time\":999,");
    cJSON *parsed = cJSON_Parse(json.data);
    assert_in_range(cJSON_GetArraySize(cJSON_GetObjectItem(parsed, "spectra")), 9, 17);
    cJSON_Delete(parsed);
    text_free(&json);
    history_free(history);
}

/* The warnings for energy that decays at `rate` while `row` stands for the rest, times e^(-rate t)
 * where it must be. */
static const char *judge(Fixture *fixture, double rate, int rows, const double row[COLUMNS]) {
    Health *health = health_create(&fixture->options);
    for (int i = 0; i <= rows; i++) {
        const double time = 2.0 * i / rows;
        double values[COLUMNS];
        memcpy(values, row, sizeof values);
        values[ENERGY] = values[KINETIC] = 0.5 * exp(-rate * time);
        values[DISSIPATION] *= exp(-rate * time);
        health_add_row(health, time, values);
    }
    fixture->text.length = 0;
    text_append(&fixture->text, "", 0);
    for (size_t i = 0; health_warning(health, i); i++)
        text_printf(&fixture->text, "%.16s;", health_warning(health, i));
    health_free(health);
    return fixture->text.data;
}

#define ROW(...) ((const double[COLUMNS]){__VA_ARGS__})

static void each_warning_has_its_cause(void **state) {
    Fixture *fixture = *state;
    assert_string_equal(judge(fixture, 1, 100, ROW([DISSIPATION] = 0.5, [CURRENT] = 0.3)), "");
    assert_string_equal(judge(fixture, 1, 100, ROW([DISSIPATION] = 0.4)), "Energy balance l;");
    assert_string_equal(judge(fixture, 0, 100, ROW([MACH] = 0.3, [CURRENT] = 1)),
                        "Under-resolved: ;Too compressible;");
    assert_string_equal(judge(fixture, 0, 100, ROW([CURRENT] = 0.1, [DIVERGENCE] = 0.05)),
                        "Under-resolved: ;");
}

static void sound_runs_draw_no_warning(void **state) {
    Fixture *fixture = *state;
    assert_string_equal(judge(fixture, 20, 2, ROW([DISSIPATION] = 10)), ""); /* rare rows */
    assert_string_equal(judge(fixture, 0, 100, ROW([DISSIPATION] = 3, [POWER] = 3)), "");
    assert_string_equal(judge(fixture, 0, 100, ROW([CURRENT] = 1e-7, [DIVERGENCE] = 1e-7)), "");
    fixture->options.open_energy_budget = true;
    fixture->options.current_unit = 1000;
    assert_string_equal(judge(fixture, 0, 100, ROW([DISSIPATION] = 3, [CURRENT] = 100)), "");
}

static void wall_layers_are_judged_in_driven_flows(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture, (GridOptions){.dimensions = 2, .n = {1, 9}, .walls = {false, true}, .dx = 1});
    Health *health = health_create(&fixture->options);
    health_add_row(health, 0, ROW([KINETIC] = 0.5, [ENERGY] = 50, [VORTICITY] = 2));
    assert_null(health_warning(health, 0));
    health_add_row(health, 1, ROW([KINETIC] = 0.5, [ENERGY] = 50, [VORTICITY] = 2, [POWER] = 0.1));
    assert_contains(health_warning(health, 0), "shear layer was about 0.5 cells");
    health_free(health);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(samples_are_at_true_positions),
        TEST(a_users_text_stays_text),
        cmocka_unit_test(base64_is_padded),
        cmocka_unit_test(a_million_rows_keep_their_peaks_in_a_small_page),
        TEST(each_warning_has_its_cause),
        TEST(wall_layers_are_judged_in_driven_flows),
        TEST(sound_runs_draw_no_warning),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
