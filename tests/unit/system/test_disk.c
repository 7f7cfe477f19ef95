/* Files, folders and their names. */
#include "support.h"

#include "system/clock.h"
#include "system/descriptor.h"
#include "system/disk.h"
#include "system/path.h"
#include "system/threads.h"

#include <errno.h>

static void paths_split_as_the_system_reads_them(void **state) {
    (void)state;
    static const struct {
        const char *path;
        size_t root[2]; /* POSIX, Windows */
        const char *name[2];
    } rows[] = {
        {"", {0, 0}, {"", ""}},
        {"a/b.json", {0, 0}, {"b.json", "b.json"}},
        {"/a/", {1, 1}, {"", ""}},
        {"a\\b", {0, 0}, {"a\\b", "b"}},
        {"C:\\a/b", {0, 3}, {"b", "b"}},
        {"c:b", {0, 2}, {"c:b", "b"}},
        {"é:b", {0, 0}, {"é:b", "é:b"}},
        {"//server/share/b", {1, 15}, {"b", "b"}},
        {"//server", {1, 8}, {"server", ""}},
        {"\\\\?\\C:\\a/b", {0, 7}, {"b", "b"}},
        {"\\\\?\\UNC\\server\\share\\a/b", {0, 21}, {"b", "b"}},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        assert_int_equal(path_root_length(rows[i].path), rows[i].root[ON_WINDOWS]);
        assert_string_equal(path_name(rows[i].path), rows[i].name[ON_WINDOWS]);
    }
}

static void count_foreign(void *count, const char *name) {
    assert_string_equal(name, FOREIGN ".h5");
    ++*(int *)count;
}

static void use_folder(const char *folder) {
    char path[1024];
    snprintf(path, sizeof path, "%s/" FOREIGN ".h5", folder);
    put("draft", "a\nb\r\n\x1a.");
    assert_true(disk_replace("draft", path, true));
    assert_int_equal(disk_kind(folder), DISK_FOLDER);
    assert_int_equal(disk_kind(path), DISK_FILE);
    assert_true(disk_has_name(path) && disk_may_read(path));
    assert_holds(path, "a\nb\r\n\x1a.");
    int count = 0;
    assert_true(disk_list(folder, count_foreign, &count));
    assert_int_equal(count, 1);

    char *whole = path_resolve(path);
    assert_non_null(whole);
    assert_true(path_root_length(whole) > 0 && disk_is_same(whole, path));
    assert_string_equal(whole + strlen(whole) - strlen(path), path);
    assert_false(disk_is_same(whole, folder));
    free(whole);

    assert_false(disk_remove_folder(folder));
    assert_true(disk_remove(path) && disk_remove_folder(folder));
    assert_false(disk_has_name(folder));
}

static void names_may_be_in_any_script(void **state) {
    (void)state;
    assert_true(disk_make_folder(FOREIGN));
    use_folder(FOREIGN);
}

static void paths_may_pass_260_characters(void **state) {
    (void)state;
    char folder[512];
    for (int depth = 0, length = 0; depth < 4; depth++) {
        length +=
            snprintf(folder + length, sizeof folder - length, "%s%0100d", depth ? "/" : "", 0);
        assert_true(disk_make_folder(folder));
    }
    use_folder(folder);
}

#define ASSERT_FAILS(succeeded, error)                                                             \
    do {                                                                                           \
        errno = 0;                                                                                 \
        assert_false(succeeded);                                                                   \
        assert_int_equal(errno, error);                                                            \
    } while (0)

static void failures_set_errno(void **state) {
    (void)state;
    put("file", "kept");
    ASSERT_FAILS(disk_kind("none/file") != DISK_NOTHING, ENOENT);
    ASSERT_FAILS(disk_read_stream("none"), ENOENT);
    ASSERT_FAILS(disk_write_stream("."), EISDIR);
    ASSERT_FAILS(disk_remove("none"), ENOENT);
    ASSERT_FAILS(disk_replace("none", "file", false), ENOENT);
    ASSERT_FAILS(disk_make_folder("file"), EEXIST);
    ASSERT_FAILS(disk_list("none", count_foreign, NULL), ENOENT);
    ASSERT_FAILS(disk_list("file", count_foreign, NULL), ENOTDIR);
    ASSERT_FAILS(descriptor_open("none", DESCRIPTOR_WRITE) >= 0, ENOENT);
    ASSERT_FAILS(descriptor_open("file", DESCRIPTOR_CREATE) >= 0, EEXIST);
    assert_null(path_resolve("none"));
    assert_holds("file", "kept");
    assert_int_equal(disk_kind(PATH_NOWHERE), DISK_OTHER);
}

static void close_soon(void *stream) {
    clock_pause(0.1);
    fclose(stream);
}

static void replacing_outwaits_a_brief_reader(void **state) {
    (void)state;
    put("file", "old");
    put("draft", "new");
    Thread reader;
    assert_true(thread_start(&reader, close_soon, disk_read_stream("file")));
    const bool replaced = disk_replace("draft", "file", false);
    thread_join(&reader);
    assert_true(replaced);
    assert_holds("file", "new");
    assert_false(disk_has_name("draft"));
}

static void a_lasting_reader_loses_nothing(void **state) {
    (void)state;
    put("file", "old");
    put("draft", "new");
    FILE *reader = disk_read_stream("file");
    const bool replaced = disk_replace("draft", "file", false);
    const int error = errno;
    assert_int_equal(fgetc(reader), 'o');
    fclose(reader);
    assert_int_equal(replaced, !ON_WINDOWS);
    assert_holds(replaced ? "file" : "draft", "new");
    if (!replaced) {
        assert_int_equal(error, EBUSY);
        assert_holds("file", "old");
    }
}

/* The file has a hole, so it takes no space. */
static void offsets_pass_4_gib(void **state) {
    (void)state;
    const uint64_t far = (UINT64_C(1) << 32) + 1;
    const int writer = descriptor_open(FOREIGN, DESCRIPTOR_CREATE);
    assert_true(descriptor_write(writer, 0, "a\nb", 3) && descriptor_write(writer, far, "xyz", 3));
    assert_true(descriptor_cut(writer, far + 2));
    const int reader = descriptor_open(FOREIGN, DESCRIPTOR_READ);
    char bytes[3];
    assert_true(descriptor_read(reader, far - 1, bytes, 3));
    assert_memory_equal(bytes, "\0xy", 3);
    ASSERT_FAILS(descriptor_read(reader, far, bytes, 3), EIO);
    assert_true(descriptor_cut(writer, 3) && descriptor_sync(writer));
    assert_true(descriptor_close(reader) && descriptor_close(writer));
    assert_holds(FOREIGN, "a\nb");
}

#define IN_SCRATCH(test) cmocka_unit_test_setup_teardown(test, scratch_enter, scratch_leave)

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_split_as_the_system_reads_them),
        IN_SCRATCH(names_may_be_in_any_script),
        IN_SCRATCH(paths_may_pass_260_characters),
        IN_SCRATCH(failures_set_errno),
        IN_SCRATCH(replacing_outwaits_a_brief_reader),
        IN_SCRATCH(a_lasting_reader_loses_nothing),
        IN_SCRATCH(offsets_pass_4_gib),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
