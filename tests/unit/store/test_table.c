#include "base/file.h"
#include "store/table.h"
#include "tests/unit/common.h"
#include "tests/unit/scratch.h"

#define HEADER "step,name,value"
#define ROWS "0,a,1.5\n10,\"b,c\",2.5\n"

typedef struct {
    Folder *folder;
    Table table;
} Fixture;

static int fixture_create(void **state) {
    Fixture *fixture = *state = memory_new(1, sizeof *fixture);
    return folder_create(&(FolderOptions){.path = "out"}, &fixture->folder) != STATUS_OK;
}

static int fixture_free(void **state) {
    Fixture *fixture = *state;
    const Status status = file_remove(fixture->table.path);
    table_free(&fixture->table);
    folder_free(fixture->folder);
    free(fixture);
    return status != STATUS_OK;
}

static void add_value(void *sum, const double *cells) {
    *(double *)sum += cells[2];
}

/* Resumes a file with these contents at step 10. */
static Status resume(Fixture *fixture, const char *saved, double *sum) {
    table_free(&fixture->table);
    table_create(fixture->folder, "table.csv", HEADER, &fixture->table);
    TRY(file_replace(fixture->table.path, saved, strlen(saved), FILE_QUICK));
    return table_resume(&fixture->table, 10, add_value, sum);
}

static void assert_contents(const Fixture *fixture, const char *expected) {
    Text text = {0};
    assert_true(file_read(fixture->table.path, SIZE_MAX, &text));
    assert_string_equal(text.data, expected);
    text_free(&text);
}

static void assert_continues(Fixture *fixture, const char *saved, double values,
                             const char *expected) {
    double sum = 0;
    assert_int_equal(resume(fixture, saved, &sum), STATUS_OK);
    assert_true(sum == values);
    Text row = {0};
    text_printf(&row, "20,d,3\n");
    Queue *queue = queue_create(0);
    assert_int_equal(table_append(&fixture->table, queue, 20, &row), STATUS_OK);
    queue_free(queue);
    text_free(&row);
    assert_contents(fixture, expected);
}

static void a_table_continues_however_it_was_saved(void **state) {
    static const char *const saved[] = {
        HEADER "\n" ROWS,
        HEADER "\n0,a,1.5\n10,\"b,c\",2.5",
        HEADER "\r\n0,a,1.5\r\n10,\"b,c\",2.5\r\n",
        HEADER "\n0,a,1.5\n10,\"b,c\",2.5\r\n",
        "\xef\xbb\xbf" HEADER "\n" ROWS,
        "\xef\xbb\xbf" HEADER "\r\n0,a,1.5\r\n10,\"b,c\",2.5",
        "\"step\",\"name\",\"value\"\n" ROWS,
        HEADER "\r\n0,a,1.5\r\n10,\"b,c\",2.5\r\n11,later,9\r\n",
    };
    for (size_t i = 0; i < COUNT_OF(saved); i++)
        assert_continues(*state, saved[i], 4, HEADER "\n" ROWS "20,d,3\n");
    assert_continues(*state, HEADER, 0, HEADER "\n20,d,3\n");
    assert_continues(*state, HEADER "\n\"0\",\"a\",\"1.5\"\n\"11\",\"a\",\"9\"\n", 1.5,
                     HEADER "\n\"0\",\"a\",\"1.5\"\n20,d,3\n");
}

static void a_row_is_cut_off_wherever_a_kill_ended_it(void **state) {
    static const char row[] = "11,\"e,7\",9.25\n";
    for (int length = 1; row[length - 1]; length++) {
        char *saved = text_format(HEADER "\n" ROWS "%.*s", length, row);
        assert_continues(*state, saved, 4, HEADER "\n" ROWS "20,d,3\n");
        free(saved);
    }
}

static void columns_that_a_table_lacks_are_added(void **state) {
    static const char *const saved[] = {"step,name\n0,a\n\n10,\"b,c\"\n11,later\n",
                                        "step,name\r\n0,a\r\n\r\n10,\"b,c\"\r\n1"};
    for (size_t i = 0; i < COUNT_OF(saved); i++) {
        double sum = 0;
        assert_int_equal(resume(*state, saved[i], &sum), STATUS_OK);
        assert_true(isnan(sum));
        assert_contents(*state, HEADER "\n0,a,nan\n\n10,\"b,c\",nan\n");
    }
    double sum = 0;
    assert_int_equal(resume(*state, "step,name,val\n", &sum), STATUS_IO);
    assert_int_equal(resume(*state, HEADER ",mine\n", &sum), STATUS_IO);
}

static void another_table_is_refused_and_left_alone(void **state) {
    static const char saved[] = "step,other,value\r\n0,a,1";
    double sum = 0;
    assert_int_equal(resume(*state, saved, &sum), STATUS_IO);
    assert_contents(*state, saved);
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, fixture_create, fixture_free)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_table_continues_however_it_was_saved),
        TEST(a_row_is_cut_off_wherever_a_kill_ended_it),
        TEST(columns_that_a_table_lacks_are_added),
        TEST(another_table_is_refused_and_left_alone),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
