/* Where cases come from: files, memory, and the bundle inside the program. */
#include "case/read.h"

#include "base/embedded.h"
#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/words.h"
#include "system/disk.h"
#include "system/path.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The last part of a path, without its extension. */
static char *name_of(const char *path) {
    char *name = memory_copy_string(path_name(path));
    char *dot = strrchr(name, '.');
    if (dot && is_letter(dot[1])) /* "ha-0.5" has no extension */
        *dot = '\0';
    if (name[strspn(name, ".")])
        return name;
    free(name);
    return memory_copy_string("case");
}

static char *absolute_folder(const char *folder) {
    char *absolute = path_resolve(folder);
    return absolute ? absolute : memory_copy_string(folder);
}

static Status load(const char *source, const char *folder, const char *bytes, size_t size,
                   Overrides overrides, Case **result) {
    Case *c = memory_new(1, sizeof *c);
    c->source = memory_copy_string(source);
    c->name = name_of(source);
    c->folder = absolute_folder(folder);
    const Status status = case_read(bytes, size, overrides, c);
    if (status != STATUS_OK)
        case_free(c);
    *result = status == STATUS_OK ? c : NULL;
    return status;
}

Status case_load_text(const char *name, const char *bytes, size_t size, Overrides overrides,
                      Case **result) {
    return load(name, ".", bytes, size, overrides, result);
}

Status case_amend(const Case *c, Overrides overrides, Case **result) {
    const LogLevel level = log_set_level(LOG_NOTHING);
    const Status status = load(c->source, c->folder, c->json, strlen(c->json), overrides, result);
    log_set_level(level);
    return status;
}

Status case_set_precision(Case *c, Precision precision) {
    char *setting = text_format("model.precision=%s", precision_name(precision));
    Case *amended = NULL;
    const Status status = case_amend(c, (Overrides){(const char *[]){setting}, 1}, &amended);
    free(setting);
    if (status != STATUS_OK)
        return status;
    free(c->json);
    c->json = memory_copy_string(amended->json);
    c->model.precision = precision;
    case_free(amended);
    return STATUS_OK;
}

static Status refuse_unreadable(const char *path, int error) {
    if (error == EISDIR)
        return FAIL(STATUS_USAGE,
                    "%s is a folder. Name a case file, or use `alfven resume` to "
                    "continue the results in a folder.",
                    path);
    const bool absent = error == ENOENT || error == ENOTDIR || error == ENAMETOOLONG;
    return FAIL(absent ? STATUS_USAGE : STATUS_IO, "cannot read the case %s: %s. Check its %s.",
                path, strerror(error), absent ? "path" : "permissions");
}

Status case_load_file(const char *path, Overrides overrides, Case **result) {
    *result = NULL;
    FILE *file = disk_read_stream(path);
    if (!file)
        return refuse_unreadable(path, errno);
    /* One byte more than the limit shows that a file, or an endless pipe, is too large. */
    char *bytes = memory_new(CASE_MAX_BYTES + 1, 1);
    const size_t size = fread(bytes, 1, CASE_MAX_BYTES + 1, file);
    Status status = ferror(file) ? refuse_unreadable(path, errno) : STATUS_OK;
    fclose(file);

    char *folder = text_format("%.*s.", (int)(path_name(path) - path), path);
    if (status == STATUS_OK)
        status = load(path, folder, bytes, size, overrides, result);
    free(folder);
    free(bytes);
    return status;
}

static bool is_bundled_case(const EmbeddedFile *file) {
    return strncmp(file->path, "cases/", strlen("cases/")) == 0 && strstr(file->path, ".json");
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

/* Sorted by name, which differs from the order of the paths: "a" comes before "a-b". */
static char **list_bundled(int *count) {
    char **names = NULL;
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (is_bundled_case(file)) {
            names = memory_resize(names, (size_t)*count + 1, sizeof *names);
            names[(*count)++] = name_of(file->path);
        }
    }
    if (names)
        qsort(names, (size_t)*count, sizeof *names, compare_names);
    return names;
}

static void free_names(char **names, int count) {
    for (int i = 0; i < count; i++)
        free(names[i]);
    free(names);
}

char *case_bundled_name(int index) {
    int count = 0;
    char **names = list_bundled(&count);
    char *name = index >= 0 && index < count ? memory_copy_string(names[index]) : NULL;
    free_names(names, count);
    return name;
}

/* `what` starts the message when there is no such case. *found is for free(). */
static Status find_bundled(const char *name, const char *what, char **found) {
    int count = 0;
    char **names = list_bundled(&count);
    char *stem = name_of(name);
    Guess guess = {.word = stem};
    for (int i = 0; i < count && !*found; i++) {
        /* "hartmann.json" is a file that is missing, and must not run another case in its place. */
        if (words_match(name, names[i]))
            *found = memory_copy_string(names[i]);
        guess_consider(&guess, names[i]);
    }
    if (!*found)
        error_set("%s \"%s\".%s `alfven cases` lists the bundled cases.", what, name,
                  guess_hint(&guess).text);
    free(stem);
    free_names(names, count);
    return *found ? STATUS_OK : STATUS_USAGE;
}

static const EmbeddedFile *bundled_file(const char *name) {
    char *path = text_format("cases/%s.json", name);
    const EmbeddedFile *file = embedded_find(path);
    free(path);
    return file;
}

static const char no_bundled_case[] = "there is no bundled case";

Status case_bundled_text(const char *name, const char **text) {
    char *found = NULL;
    TRY(find_bundled(name, no_bundled_case, &found));
    *text = bundled_file(found)->data;
    free(found);
    return STATUS_OK;
}

static Status load_bundled(const char *name, const char *what, Overrides overrides, Case **result) {
    *result = NULL;
    char *found = NULL;
    TRY(find_bundled(name, what, &found));
    const EmbeddedFile *file = bundled_file(found);
    const Status status = case_load_text(found, file->data, file->size, overrides, result);
    free(found);
    return status;
}

Status case_load_bundled(const char *name, Overrides overrides, Case **result) {
    return load_bundled(name, no_bundled_case, overrides, result);
}

Status case_load(const char *source, Overrides overrides, Case **result) {
    const DiskKind kind = disk_kind(source);
    if (kind == DISK_NOTHING && errno == ENOENT)
        return load_bundled(source, "there is no such file or bundled case as", overrides, result);
    /* A folder of results often has the name of the case that made them. */
    if (kind == DISK_FOLDER && bundled_file(source))
        return case_load_bundled(source, overrides, result);
    return case_load_file(source, overrides, result);
}
