#include "support.h"

#include "system/disk.h"
#include "system/path.h"
#include "system/process.h"

#include <stdio.h>

static char *program;

void put(const char *path, const char *text) {
    FILE *file = disk_write_stream(path);
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

void assert_holds(const char *path, const char *text) {
    char found[256] = "";
    FILE *file = disk_read_stream(path);
    assert_non_null(file);
    const size_t count = fread(found, 1, sizeof found - 1, file);
    fclose(file);
    assert_string_equal(found, text);
    assert_int_equal(count, strlen(text));
}

void children_play(int argc, char **argv, int (*play)(const char *part, const char *argument)) {
    process_start(&argc, &argv);
    if (argc == 3)
        exit(play(argv[1], argv[2]));
    program = path_resolve(argv[0]);
}

#ifdef _WIN32

#include "system/win32/native.h"

intptr_t child_start(const char *part, const char *argument) {
    char line[2048];
    snprintf(line, sizeof line, "\"%s\" \"%s\" \"%s\"", program, part, argument);
    wchar_t *wide = native_text(line);
    STARTUPINFOW start = {.cb = sizeof start};
    PROCESS_INFORMATION child;
    SetEnvironmentVariableW(L"ALFVEN_TEST_WORD", L"" FOREIGN);
    assert_true(CreateProcessW(NULL, wide, NULL, NULL, FALSE, CREATE_NO_WINDOW, NULL, NULL, &start,
                               &child));
    free(wide);
    CloseHandle(child.hThread);
    return (intptr_t)child.hProcess;
}

int child_wait(intptr_t child) {
    DWORD status = 0;
    WaitForSingleObject((HANDLE)child, INFINITE);
    assert_true(GetExitCodeProcess((HANDLE)child, &status));
    CloseHandle((HANDLE)child);
    return (int)status;
}

void child_kill(intptr_t child) {
    TerminateProcess((HANDLE)child, 1);
    child_wait(child);
}

#else

#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>

intptr_t child_start(const char *part, const char *argument) {
    char *const arguments[] = {program, (char *)part, (char *)argument, NULL};
    char *const variables[] = {"ALFVEN_TEST_WORD=" FOREIGN, NULL};
    pid_t child = 0;
    assert_int_equal(posix_spawn(&child, program, NULL, NULL, arguments, variables), 0);
    return child;
}

int child_wait(intptr_t child) {
    int status = 0;
    assert_int_equal(waitpid((pid_t)child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

void child_kill(intptr_t child) {
    kill((pid_t)child, SIGKILL);
    child_wait(child);
}

#endif
