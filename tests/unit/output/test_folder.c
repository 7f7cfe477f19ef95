#include "support.h"

#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

static void one_step_run(Fixture *fixture) {
    start_run(fixture);
    assert_ok(write_step(fixture, 0));
    assert_ok(write_checkpoint(fixture, 0));
    finish_run(fixture);
}

static void refusals_change_nothing(void **state) {
    Fixture *fixture = *state;
    one_step_run(fixture);
    char *before = memory_copy_string(listing(fixture, "out"));
    FolderOptions options = {.path = "out/"};
    assert_refused(folder_create(&options, &fixture->folder), STATUS_USAGE, "Add --force");
    options.force = true;
    options.initial_file = "out/../out/fields/000000.h5";
    assert_refused(folder_create(&options, &fixture->folder), STATUS_USAGE, "this run reads");
    options.initial_file = NULL;
    assert_ok(folder_create(&options, &fixture->folder));
    drop_run(fixture);
    assert_string_equal(listing(fixture, "out"), before);
    free(before);
}

static void force_removes_only_what_the_program_wrote(void **state) {
    Fixture *fixture = *state;
    static const char *const mine[] = {"out/notes.csv", "out/fields/000001.h5", "out/.notes.part",
                                       "out/images/current_000007.png"};
    one_step_run(fixture);
    for (size_t i = 0; i < COUNT_OF(mine); i++)
        put_file(mine[i], "mine");
    assert_int_equal(link("out/fields/000000.h5", "out/fields/000000 copy.h5"), 0);
    put_file("out/.checkpoint.h5.part", "stale");
    put_file("out/fields/.000005.h5.part", "stale");
    start_run(fixture);
    /* The copy, the lock, case.json and the report. */
    assert_int_equal(occurrences(listing(fixture, "out"), "\n"), COUNT_OF(mine) + 4);
    assert_ok(write_step(fixture, 0));
    assert_ok(write_step(fixture, 1));
    assert_contains(contents(fixture, "out/fields.xdmf"), "fields/000002.h5");
    assert_null(strstr(fixture->text.data, "000001.h5"));
    for (size_t i = 0; i < COUNT_OF(mine); i++)
        assert_string_equal(contents(fixture, mine[i]), "mine");
}

static void a_users_file_under_a_result_name_is_safe(void **state) {
    Fixture *fixture = *state;
    put_file("case.json", "mine");
    assert_refused(folder_create(&(FolderOptions){.path = ".", .force = true}, &fixture->folder),
                   STATUS_USAGE, "case.json that alfven did not write");
    assert_int_equal(occurrences(listing(fixture, "."), "\n"), 1);
}

static void an_edited_case_json_that_is_the_input_is_kept(void **state) {
    Fixture *fixture = *state;
    one_step_run(fixture);
    put_file("out/case.json", "edited");
    const FolderOptions options = {.path = "out", .force = true, .case_file = "out/case.json"};
    assert_ok(folder_create(&options, &fixture->folder));
    assert_ok(results_create(fixture->folder, &fixture->options, &fixture->results));
    assert_string_equal(contents(fixture, "out/case.input-1.json"), "edited");
    assert_string_equal(contents(fixture, "out/case.json"), "{}\n");
}

static void resuming_gives_the_files_of_an_unbroken_run(void **state) {
    Fixture *fixture = *state;
    start_run(fixture);
    for (int step = 0; step <= 4; step++)
        assert_ok(write_step(fixture, step));
    assert_ok(write_checkpoint(fixture, 2));
    finish_run(fixture);
    char *unbroken = memory_copy_string(listing(fixture, "out"));

    FILE *table = fopen("out/diagnostics.csv", "a");
    assert_non_null(table);
    fputs("1", table);
    fclose(table);
    put_file("out/images/.gamma_000005.png.part", "stale");
    resume_run(fixture, 4);
    assert_int_equal(occurrences(contents(fixture, "out/diagnostics.csv"), "\n"), 6);
    assert_int_equal(fixture->text.data[fixture->text.length - 1], '\n');
    resume_run(fixture, 2);
    assert_int_equal(occurrences(contents(fixture, "out/fields.xdmf"), "/flux<"), 3);
    assert_false(file_exists("out/fields/000003.h5") || file_exists("out/summary.json"));
    for (int step = 2; step <= 4; step++)
        assert_ok(write_step(fixture, step));
    finish_run(fixture);
    assert_string_equal(listing(fixture, "out"), unbroken);
    free(unbroken);
}

static rlim_t limit_file_size(rlim_t bytes) {
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    const rlim_t before = limit.rlim_cur;
    limit.rlim_cur = bytes;
    setrlimit(RLIMIT_FSIZE, &limit);
    return before;
}

static void write_snapshot(Fixture *fixture) {
    results_snapshot(fixture->results, instant_at(1), &fixture->fields, NULL);
}

static void write_profiles(Fixture *fixture) {
    results_profiles(fixture->results, instant_at(1), &fixture->fields);
}

static void write_pictures(Fixture *fixture) {
    results_pictures(fixture->results, instant_at(1), &fixture->fields);
}

static void write_state(Fixture *fixture) {
    write_checkpoint(fixture, 1);
}

/* The row that follows would fit, but must not be written after a failure. */
static void assert_fails(Fixture *fixture, void (*write)(Fixture *fixture), rlim_t limit,
                         const char *message) {
    resume_run(fixture, 0);
    char *before = memory_copy_string(listing(fixture, "out"));
    const rlim_t unlimited = limit_file_size(limit);
    write(fixture);
    results_diagnostics(fixture->results, instant_at(1), (double[COLUMNS]){0});
    const Status status = results_drain(fixture->results);
    limit_file_size(unlimited);
    assert_refused(status, STATUS_IO, message);
    assert_string_equal(listing(fixture, "out"), before);
    free(before);
}

static void a_failed_write_leaves_every_file_whole(void **state) {
    Fixture *fixture = *state;
    one_step_run(fixture);
    const rlim_t small = strlen(contents(fixture, "out/profiles.csv")) + 200;
    assert_fails(fixture, write_profiles, small, "out/profiles.csv: File too large");
    assert_fails(fixture, write_snapshot, small, "out/fields/000001.h5: File too large");
    assert_fails(fixture, write_pictures, small, "out/images/current_000001.png: File too large");
    assert_fails(fixture, write_state, small, "out/checkpoint.h5: File too large");
    assert_fails(fixture, write_state, 30000, "out/checkpoint.h5: File too large");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(refusals_change_nothing),
        TEST(force_removes_only_what_the_program_wrote),
        TEST(a_users_file_under_a_result_name_is_safe),
        TEST(an_edited_case_json_that_is_the_input_is_kept),
        TEST(resuming_gives_the_files_of_an_unbroken_run),
        TEST(a_failed_write_leaves_every_file_whole),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
