#include "converge/conclusions.h"

#include "base/caller.h"
#include "base/file.h"
#include "base/log.h"
#include "base/words.h"
#include "converge/record.h"
#include "converge/wording.h"
#include "output/page.h"
#include "store/format.h"

#include <math.h>
#include <stdlib.h>

void conclusions_announce(const Study *study, bool continues) {
    const Ladder *ladder = &study->ladder;
    Text text = {0};
    text_printf(&text, "%s, %s three grids", word_shown(study->c->title, 80).text,
                continues ? "continued on" : "on");
    for (const Rung *rung = ladder->rungs; rung < ladder->rungs + GRID_COUNT; rung++) {
        for (int axis = 0; axis < rung->c->grid.dimensions; axis++)
            text_printf(&text, "%s%d", axis ? " x " : "\n  ", rung->c->grid.n[axis]);
        if (ladder->adapts)
            text_printf(&text, " nodes, Mach %.3g", rung->mach);
        else
            text_printf(&text, " nodes, %.0f steps of %.6g",
                        (ladder->end - ladder->start) / rung->dt, rung->dt);
    }
    if (ladder->shortening < 0.95)
        text_printf(
            &text,
            "\nThe step goes as the square of the cell, and is %.2g of the case's own on the "
            "finest grid, so that it is short enough on the coarsest.",
            ladder->shortening);
    log_note("%s", text.data);
    text_free(&text);
}

static Status write_table(const Study *study, const Folder *folder) {
    Text text = {0};
    text_printf(&text, CONVERGENCE_HEADER);
    for (const Finding *f = study->findings; f < study->findings + study->finding_count; f++) {
        const double cells[] = {f->evidence.values[GRID_COUNT - 1], f->estimate.value,
                                f->estimate.error, f->estimate.order};
        text_printf(&text, "\n");
        format_csv_cell(&text, f->name);
        for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
            text_printf(&text, ",");
            if (!isnan(cells[i]))
                format_exact(&text, cells[i]);
        }
    }
    text_printf(&text, "\n");
    char *path = folder_file(folder, CONVERGENCE_FILE);
    const Status status = file_replace(path, text.data, text.length, FILE_DURABLE);
    free(path);
    text_free(&text);
    return status;
}

static cJSON *list_of(const double values[GRID_COUNT]) {
    cJSON *list = json_list();
    for (int i = 0; i < GRID_COUNT; i++)
        json_append(list, json_number(values[i]));
    return list;
}

static void put_owned(cJSON *object, const char *key, char *text) {
    json_put(object, key, json_string(text));
    free(text);
}

static void add_runs(const Study *study, cJSON *record) {
    cJSON *runs = json_put(record, "runs", json_list());
    for (int i = 0; i < GRID_COUNT; i++) {
        const Rung *rung = &study->ladder.rungs[i];
        cJSON *run = json_append(runs, json_object());
        put_owned(run, "folder", record_run_name(rung->nodes));
        json_put(run, "cell", json_number(rung->c->grid.size[study->ladder.axis] / rung->nodes));
        json_put(run, "summary", json_checked(cJSON_Duplicate(study->runs[i].summary, true)));
    }
}

static void add_findings(const Study *study, cJSON *record) {
    static const char *const kinds[] = {
        [FINDING_RESULT] = "result", [FINDING_ZERO] = "zero", [FINDING_SETTING] = "setting"};
    cJSON *quantities = json_put(record, "quantities", json_object());
    for (const Finding *f = study->findings; f < study->findings + study->finding_count; f++) {
        cJSON *quantity = json_put(quantities, f->name, json_object());
        json_put(quantity, "values", list_of(f->evidence.values));
        json_put(quantity, "extrapolated", json_number(f->estimate.value));
        json_put(quantity, "error", json_number(f->estimate.error));
        json_put(quantity, "order", json_number(f->estimate.order));
        json_put(quantity, "verdict", json_string(verdict_name(f->estimate.verdict)));
        json_put(quantity, "kind", json_string(kinds[f->kind]));
        put_owned(quantity, "text", wording_result(&f->estimate));
    }
    cJSON *fields = json_put(record, "fields", json_object());
    for (const FieldFinding *f = study->fields; f < study->fields + study->field_count; f++) {
        cJSON *field = json_put(fields, f->field->name, json_object());
        json_put(field, "errors", list_of(f->errors));
        json_put(field, "order", json_number(f->order));
        json_put(field, "misfit", json_number(f->misfit));
    }
    json_put(record, "correction_share", json_number(study_field_share(study)));
    json_put(record, "fields_converge", json_checked(cJSON_CreateBool(!study->setting.parted)));
}

static Status write_files(const Study *study, const Folder *folder, const cJSON *record) {
    TRY(write_table(study, folder));
    char *path = folder_file(folder, REPORT_FILE);
    char *title = text_format("%s: convergence", *study->c->title ? study->c->title : "Results");
    const Status status =
        page_write(&(Page){"converge.html", "converge.js", title, NULL, record}, path);
    free(title);
    free(path);
    return status == STATUS_OK ? record_write(folder, record) : status;
}

Status conclusions_publish(const Study *study, const Folder *folder) {
    cJSON *record = record_json(study);
    json_put(record, "time", json_number(study_finest(study)->instant.time));
    add_runs(study, record);
    add_findings(study, record);
    const cJSON *remarks = json_put(record, "remarks", wording_remarks(study));
    const Status status = write_files(study, folder, record);
    if (status == STATUS_OK) {
        char *table = wording_table(study, remarks);
        caller_say(ALFVEN_EVENT_RESULT, table);
        free(table);
        log_note("Results: %s/" REPORT_FILE, folder_path(folder));
    }
    cJSON_Delete(record);
    return status;
}
