#include "converge/record.h"

#include "base/file.h"
#include "base/log.h"
#include "base/memory.h"
#include "system/disk.h"

#include <stdlib.h>

char *record_run_name(int nodes) {
    return text_format("grid-%d", nodes);
}

char *record_run_path(const char *folder, int nodes) {
    char *name = record_run_name(nodes), *path = text_format("%s/%s", folder, name);
    free(name);
    return path;
}

double record_read(const char *folder, char **case_text, int grids[GRID_COUNT]) {
    cJSON *record = outcome_json(folder, CONVERGENCE_RECORD_FILE);
    const char *content = cJSON_GetStringValue(json_member(record, "content"));
    bool whole = content && strcmp(content, CONVERGENCE_CONTENT) == 0 &&
                 cJSON_IsObject(json_member(record, "case"));
    for (int i = 0; i < GRID_COUNT; i++) {
        const double nodes =
            cJSON_GetNumberValue(cJSON_GetArrayItem(json_member(record, "grids"), i));
        whole = whole && nodes >= 1 && nodes <= CASE_MAX_AXIS_NODES;
        grids[i] = whole ? (int)nodes : 0;
    }
    *case_text = whole ? json_write(json_member(record, "case")) : NULL;
    const double version = cJSON_GetNumberValue(json_member(record, "format_version"));
    cJSON_Delete(record);
    return version;
}

cJSON *record_json(const Study *study) {
    cJSON *record = json_object(), *tree = NULL;
    json_put(record, "content", json_string(CONVERGENCE_CONTENT));
    json_put(record, "format_version", json_number(FORMAT_VERSION));
    json_put(record, "version", json_string(ALFVEN_VERSION));
    cJSON *grids = json_put(record, "grids", json_list());
    for (int i = 0; i < GRID_COUNT; i++)
        json_append(grids, json_number(study->ladder.rungs[i].nodes));
    if (json_read(study->c->json, &tree) != STATUS_OK)
        memory_run_out(0);
    json_put(record, "case", tree);
    return record;
}

Status record_write(const Folder *folder, const cJSON *record) {
    char *path = folder_file(folder, CONVERGENCE_RECORD_FILE), *text = json_write(record);
    const Status status = file_replace(path, text, strlen(text), FILE_DURABLE);
    free(text);
    free(path);
    return status;
}

/* Lists what differs from the study that is recorded. */
static void compare(const Study *study, const char *case_text, const int grids[GRID_COUNT],
                    Text *differences) {
    Case *recorded = NULL;
    const LogLevel level = log_set_level(LOG_NOTHING);
    const Status loaded = case_load_text(CONVERGENCE_RECORD_FILE, case_text, strlen(case_text),
                                         (Overrides){0}, &recorded);
    log_set_level(level);
    char **keys = loaded == STATUS_OK ? case_differences(recorded, study->c) : NULL;
    if (!keys || keys[0])
        text_printf(differences, "another %s", keys ? keys[0] : "case");
    for (int i = 0; i < GRID_COUNT && !differences->length; i++)
        if (grids[i] != study->ladder.rungs[i].nodes)
            text_printf(differences, "the grids %d,%d,%d", grids[0], grids[1], grids[2]);
    free(keys);
    case_free(recorded);
}

static Status discard(const Folder *folder) {
    TRY(folder_clear(folder));
    char *report = folder_file(folder, REPORT_FILE);
    const Status status = file_remove(report);
    free(report);
    return status;
}

/* Refuses a subfolder that a run could not take; and with `empties`, removes its results. */
static Status vacate(const RunOptions *options, const Study *study, int nodes, bool empties) {
    RunOptions run = *options;
    char *path = record_run_path(options->folder, nodes);
    run.folder = path;
    Folder *folder = NULL;
    Status status = file_exists(path) ? run_claim_folder(&run, study->c, &folder) : STATUS_OK;
    if (folder && empties) {
        char *own_case = folder_file(folder, CASE_FILE);
        status = discard(folder);
        if (status == STATUS_OK && !file_is_same(own_case, options->source))
            status = file_remove(own_case);
        free(own_case);
    }
    folder_free(folder);
    if (empties)
        disk_remove_folder(path);
    free(path);
    return status;
}

/* Nothing is removed until all of it may be. */
static Status start_afresh(const RunOptions *options, const Study *study, const Folder *folder,
                           const int earlier[GRID_COUNT]) {
    static const char *const written[] = {CONVERGENCE_RECORD_FILE, CONVERGENCE_FILE,
                                          EXTRAPOLATED_FILE, EXTRAPOLATED_XDMF_FILE};
    for (size_t i = 0; i < COUNT_OF(written); i++)
        TRY(folder_claim(folder, written[i]));
    for (int empties = 0; empties < 2; empties++) {
        for (int i = 0; i < GRID_COUNT; i++) {
            TRY(vacate(options, study, study->ladder.rungs[i].nodes, empties));
            if (earlier[i] > 0)
                TRY(vacate(options, study, earlier[i], empties));
        }
    }
    TRY(discard(folder));
    cJSON *record = record_json(study);
    const Status status = record_write(folder, record);
    cJSON_Delete(record);
    return status == STATUS_OK ? folder_write_case(folder, study->c->json) : status;
}

Status record_open(const RunOptions *options, const Study *study, Folder **folder,
                   bool *continues) {
    char *case_text = NULL;
    int grids[GRID_COUNT];
    const double version = record_read(options->folder, &case_text, grids);
    *continues = case_text && !options->force;
    if (*continues && version > FORMAT_VERSION) {
        free(case_text);
        return FAIL(
            STATUS_IO,
            "the study in %s has format_version %g, newer than the %d that alfven " ALFVEN_VERSION
            " reads. Use a newer alfven.",
            options->folder, version, FORMAT_VERSION);
    }
    Text differences = {0};
    if (*continues)
        compare(study, case_text, grids, &differences);
    free(case_text);
    if (differences.length) {
        error_set("%s already holds a study, with %s. Add --force to replace it, choose another "
                  "folder with -o, or continue that one with `alfven resume`.",
                  options->folder, differences.data);
        text_free(&differences);
        return STATUS_USAGE;
    }
    RunOptions top = *options;
    top.force |= *continues;
    TRY(run_claim_folder(&top, study->c, folder));
    return *continues ? STATUS_OK : start_afresh(options, study, *folder, grids);
}
