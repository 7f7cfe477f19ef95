#include "system/process.h"

#include "system/path.h"
#include "system/win32/native.h"

#include <ctype.h>
#include <fcntl.h>
#include <io.h>
#include <shellapi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The console outlives the program, so it is left as it was found. */
static UINT first_code_page;
static DWORD first_mode;
static bool mode_is_changed;

static void restore_console(void) {
    fflush(stdout);
    if (first_code_page)
        SetConsoleOutputCP(first_code_page);
    if (mode_is_changed)
        SetConsoleMode(GetStdHandle(STD_ERROR_HANDLE), first_mode);
}

/* Without a watch on signals, Ctrl-C ends the process without its exit handlers. */
static BOOL WINAPI restore_before_ending(DWORD event) {
    (void)event;
    restore_console();
    return FALSE;
}

static void prepare_console(void) {
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
    first_code_page = GetConsoleOutputCP();
    SetConsoleOutputCP(CP_UTF8);
    HANDLE errors = GetStdHandle(STD_ERROR_HANDLE);
    mode_is_changed = GetConsoleMode(errors, &first_mode) &&
                      SetConsoleMode(errors, first_mode | ENABLE_PROCESSED_OUTPUT |
                                                 ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    atexit(restore_console);
    SetConsoleCtrlHandler(restore_before_ending, TRUE);
}

/* main's own are in a code page that may lack their characters. */
static void widen_arguments(int *argc, char ***argv) {
    int count = 0;
    wchar_t **wide = CommandLineToArgvW(GetCommandLineW(), &count);
    char **arguments = wide ? calloc((size_t)count + 1, sizeof *arguments) : NULL;
    int done = 0;
    while (arguments && done < count && (arguments[done] = native_to_utf8(wide[done])))
        done++;
    LocalFree(wide);
    if (arguments && done == count) {
        *argc = count;
        *argv = arguments;
        return;
    }
    while (done > 0)
        free(arguments[--done]);
    free(arguments);
}

void process_start(int *argc, char ***argv) {
    prepare_console();
    widen_arguments(argc, argv);
}

const char *const *process_environment(const char *prefix) {
    static const char *found[PROCESS_MOST_VARIABLES + 1];
    int count = 0;
    wchar_t *block = GetEnvironmentStringsW();
    for (const wchar_t *entry = block; entry && *entry; entry += wcslen(entry) + 1) {
        char *text = native_to_utf8(entry);
        /* Names have no letter case here. */
        for (char *letter = text; letter && *letter && *letter != '='; letter++)
            *letter = (char)toupper((unsigned char)*letter);
        if (text && count < PROCESS_MOST_VARIABLES && strncmp(text, prefix, strlen(prefix)) == 0)
            found[count++] = text;
        else
            free(text);
    }
    FreeEnvironmentStringsW(block);
    return found;
}

bool process_discard_output(void) {
    return freopen(PATH_NOWHERE, "wb", stdout) != NULL;
}
