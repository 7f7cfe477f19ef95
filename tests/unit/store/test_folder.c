#include "base/file.h"
#include "store/folder.h"
#include "tests/unit/common.h"
#include "tests/unit/scratch.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

static void assert_io_failure(Status status, const char *words) {
    assert_int_equal(status, STATUS_IO);
    assert_message(words);
}

static void default_path_is_the_case_name(void **state) {
    (void)state;
    static const char *const pairs[][2] = {{"orszag-tang", "out/orszag-tang"},
                                           {"../my cases/Ha 0.5.JSON", "out/Ha 0.5"},
                                           {"ha0.5", "out/ha0.5"},
                                           {"...json", "out/...json"}};
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        char *path = folder_default_path(pairs[i][0]);
        assert_string_equal(path, pairs[i][1]);
        free(path);
    }
}

static void the_lock_lasts_until_its_holder_is_killed(void **state) {
    (void)state;
    Folder *folder = NULL;
    const FolderOptions options = {.path = "a/b c/é", .force = true};
    const pid_t child = fork();
    if (child == 0) {
        if (folder_create(&options, &folder) == STATUS_OK)
            raise(SIGSTOP);
        _exit(1);
    }
    int ending = 0;
    waitpid(child, &ending, WUNTRACED);
    assert_true(WIFSTOPPED(ending));
    const Status created = folder_create(&options, &folder);
    const Status reopened = folder_reopen(options.path, &folder);
    kill(child, SIGKILL);
    waitpid(child, NULL, 0);
    assert_int_equal(created, STATUS_IO);
    assert_io_failure(reopened, "another run");
    assert_int_equal(folder_create(&options, &folder), STATUS_OK);
    folder_free(folder);
}

static void bad_folders_are_named(void **state) {
    (void)state;
    Folder *folder = NULL;
    assert_int_equal(file_replace("file", "", 0, FILE_QUICK), STATUS_OK);
    assert_io_failure(folder_create(&(FolderOptions){.path = "file/out"}, &folder),
                      "cannot make the folder file");
    assert_io_failure(folder_reopen("absent", &folder), "no folder absent");
    assert_io_failure(folder_reopen(".", &folder), "nothing to resume");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(default_path_is_the_case_name),
        cmocka_unit_test(the_lock_lasts_until_its_holder_is_killed),
        cmocka_unit_test(bad_folders_are_named),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
