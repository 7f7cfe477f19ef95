#include "support.h"

#include "output/history.h"
#include "store/format.h"

#include <cjson/cJSON.h>

static void samples_are_at_true_positions(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture, (GridOptions){.dimensions = 2, .n = {8, 4}, .dx = 1, .hexagonal = true});
    fixture->options.probes = &(Sample){"=a,\"b\"\n", {2.4, 0.9, 0}, 0};
    start_run(fixture);
    assert_ok(write_step(fixture, 5));
    assert_contains(
        contents(fixture, "out/probes.csv"),
        "current_z,pressure\n5,0.5,\"'=a,\"\"b\"\" \",2.5,0.8660254037844386,0,2.27706329,3.277");
    assert_int_equal(occurrences(contents(fixture, "out/profiles.csv"), "\n5,0.5,y,4,"), 2);
    assert_int_equal(occurrences(fixture->text.data, "\n5,0.5,y,4.5,"), 2);

    use_grid(fixture, (GridOptions){.dimensions = 3, .n = {200, 200, 5}, .dx = 1});
    fixture->options.profiles = &(Sample){NULL, {4, 32, 3}, 2};
    start_run(fixture);
    assert_ok(results_profiles(fixture->results, instant_at(0), &fixture->fields));
    assert_ok(results_drain(fixture->results));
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
    cJSON *tree = history_json(history);
    json.data = json_write_for_html(tree);
    json.length = strlen(json.data);
    cJSON_Delete(tree);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(samples_are_at_true_positions),
        TEST(a_users_text_stays_text),
        cmocka_unit_test(base64_is_padded),
        cmocka_unit_test(a_million_rows_keep_their_peaks_in_a_small_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
