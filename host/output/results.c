#include "output/results.h"

#include "base/file.h"
#include "base/memory.h"
#include "output/report.h"
#include "output/samples.h"
#include "output/summary.h"
#include "picture/picture.h"
#include "store/format.h"
#include "store/snapshot.h"
#include "system/clock.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A list of this many snapshots, or fewer, is always complete. */
enum { SHORT_LIST = 100 };

struct Results {
    const Folder *folder;
    ResultsOptions options;
    Table diagnostics, spectra, fourier;
    Samples probes, profiles;
    SeriesList files;
    Series *snapshots; /* among the files */
    SnapshotContents contents;
    Pieces pieces;
    Painter *painter;
    History *history;
    Text rows;
    Instant latest;
    size_t listed; /* the snapshots in fields.xdmf */
    double list_due, report_due;
};

/* fields.xdmf and the report are rewritten whole, so each gets a two-hundredth of the wall time.
 * Some of that can be saved up, for the several outputs of one step. */
static double next_due(double due, double start) {
    return fmax(due, start - 2) + 200 * (clock_seconds() - start);
}

static bool is_magnetic(const Results *results) {
    return field_named(results->options.fields, "magnetic") != NULL;
}

static Status write_list(Results *results) {
    const double start = clock_seconds();
    const Series *series = results->snapshots;
    results->listed = series_count_until(series, results->latest.step);
    char *path = folder_file(results->folder, XDMF_FILE);
    const Status status = results->listed
                              ? xdmf_write(path, &results->contents, series, results->listed)
                              : file_remove(path);
    free(path);
    results->list_due = next_due(results->list_due, start);
    return status;
}

static Status complete_list(Results *results) {
    return results->listed == results->snapshots->count ? STATUS_OK : write_list(results);
}

static Status write_report(Results *results, const Summary *summary) {
    const double start = clock_seconds();
    Text json = {0};
    summary_json(&results->options, summary, summary ? summary->instant : results->latest, &json);
    const Report report = {.title = results->options.title,
                           .plan = results->options.plan,
                           .summary = json.data,
                           .mixed_units = results->options.mixed_units,
                           .history = results->history,
                           .files = &results->files,
                           .contents = &results->contents,
                           .last_step = results->latest.step,
                           .self_contained = summary != NULL};
    char *path = folder_file(results->folder, REPORT_FILE);
    const Status status = report_write(&report, path);
    free(path);
    text_free(&json);
    results->report_due = next_due(results->report_due, start);
    return status;
}

/* Follows each piece of output. */
static Status keep_current(Results *results, Instant instant) {
    if (instant.step > results->latest.step)
        results->latest = instant;
    if (results->listed < SHORT_LIST || clock_seconds() >= results->list_due)
        TRY(complete_list(results));
    return clock_seconds() >= results->report_due ? write_report(results, NULL) : STATUS_OK;
}

static void recall_row(void *context, const double *cells) {
    history_add_row(context, cells[1], cells + 2);
}

static void recall_shell(void *context, const double *cells) {
    const Results *results = context;
    history_add_shell(results->history, cells[0], cells[1], cells[2],
                      is_magnetic(results) ? cells[3] : NAN);
}

static Status recall_tables(Results *results, Instant instant) {
    const double step = (double)instant.step;
    TRY(table_resume(&results->diagnostics, step, recall_row, results->history));
    TRY(table_resume(&results->spectra, instant.time, recall_shell, results));
    TRY(table_resume(&results->fourier, step, NULL, NULL));
    TRY(table_resume(&results->probes.table, step, NULL, NULL));
    return table_resume(&results->profiles.table, step, NULL, NULL);
}

static void recall_datasets(Results *results) {
    unsigned lacking = 0;
    for (size_t i = 0; i < results->snapshots->count; i++) {
        Frame *frame = &results->snapshots->frames[i];
        char *path = series_path(results->snapshots, frame->number);
        snapshot_find_lacking(path, &results->contents, &lacking);
        frame->lacking = lacking;
        free(path);
    }
}

/* The list and the report forget the later files before those are removed. */
static Status rewind_to(Results *results, Instant instant) {
    results->latest = instant;
    TRY(carried_recall(results->folder, results->options.carried, results->options.carried_count));
    TRY(recall_tables(results, instant));
    for (size_t i = 0; i < results->files.count; i++)
        TRY(series_scan(&results->files.series[i]));
    recall_datasets(results);
    TRY(write_list(results));
    TRY(write_report(results, NULL));
    for (size_t i = 0; i < results->files.count; i++) {
        Series *series = &results->files.series[i];
        TRY(series_cut(series, series_count_until(series, instant.step)));
    }
    char *summary = folder_file(results->folder, SUMMARY_FILE);
    const Status status = file_remove(summary);
    free(summary);
    return status;
}

static Status start(Results *results) {
    if (results->options.resume) {
        TRY(rewind_to(results, *results->options.resume));
    } else {
        TRY(folder_clear(results->folder));
        TRY(write_report(results, NULL));
    }
    return folder_write_case(results->folder, results->options.case_text);
}

static void create_tables(Results *results) {
    const Folder *folder = results->folder;
    Text header = {0};
    text_printf(&header, "step,time");
    for (size_t i = 0; i < results->options.column_count; i++)
        text_printf(&header, ",%s", results->options.columns[i]);
    table_create(folder, DIAGNOSTICS_FILE, header.data, &results->diagnostics);
    text_free(&header);
    table_create(folder, SPECTRA_FILE,
                 is_magnetic(results) ? "time,k,kinetic,magnetic" : "time,k,kinetic",
                 &results->spectra);
    table_create(folder, FOURIER_FILE, "step,time,mean_square_flux,longitudinal_ratio",
                 &results->fourier);
    samples_create(folder, &results->options, false, &results->probes);
    samples_create(folder, &results->options, true, &results->profiles);
}

Status results_create(const Folder *folder, const ResultsOptions *options, Results **created) {
    Results *results = memory_new(1, sizeof *results);
    results->folder = folder;
    results->options = *options;
    create_tables(results);
    results->files = series_list_create(folder_path(folder), options->pictures);
    results->snapshots = &results->files.series[SERIES_SNAPSHOTS];
    results->contents = snapshot_contents(options->grid, options->precision, options->fields);
    results->contents.case_text = options->case_text;
    results->history = history_create(options->columns, options->column_count);
    const Status status = start(results);
    if (status != STATUS_OK)
        results_free(results);
    *created = status == STATUS_OK ? results : NULL;
    return status;
}

void results_free(Results *results) {
    if (!results)
        return;
    table_free(&results->diagnostics);
    table_free(&results->spectra);
    table_free(&results->fourier);
    samples_free(&results->probes);
    samples_free(&results->profiles);
    series_list_free(&results->files);
    pieces_free(&results->pieces);
    painter_free(results->painter);
    history_free(results->history);
    text_free(&results->rows);
    free(results);
}

/* Ends a row with these cells, each after a comma. */
static void add_cells(Text *rows, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++) {
        text_append(rows, ",", 1);
        format_exact(rows, values[i]);
    }
    text_append(rows, "\n", 1);
}

static Status append_row(Results *results, Table *table, Instant instant, const double *values,
                         size_t count) {
    text_printf(&results->rows, "%" PRId64 ",", instant.step);
    format_exact(&results->rows, instant.time);
    add_cells(&results->rows, values, count);
    return table_append(table, (double)instant.step, &results->rows);
}

Status results_diagnostics(Results *results, Instant instant, const double *values) {
    if ((double)instant.step <= results->diagnostics.last_key)
        return STATUS_OK;
    TRY(append_row(results, &results->diagnostics, instant, values, results->options.column_count));
    history_add_row(results->history, instant.time, values);
    return keep_current(results, instant);
}

Status results_probes(Results *results, Instant instant, const FieldSource *fields) {
    return samples_write(&results->probes, instant, fields);
}

Status results_profiles(Results *results, Instant instant, const FieldSource *fields) {
    return samples_write(&results->profiles, instant, fields);
}

Status results_spectra(Results *results, Instant instant, const Shells *shells) {
    if (instant.time <= results->spectra.last_key)
        return STATUS_OK;
    const bool magnetic = is_magnetic(results);
    for (size_t i = 0; i < shells->count; i++) {
        const double cells[] = {shells->k[i], shells->kinetic[i],
                                magnetic ? shells->magnetic[i] : NAN};
        format_exact(&results->rows, instant.time);
        add_cells(&results->rows, cells, magnetic ? 3 : 2);
        history_add_shell(results->history, instant.time, cells[0], cells[1], cells[2]);
    }
    TRY(table_append(&results->spectra, instant.time, &results->rows));
    const double totals[] = {shells->mean_square_flux, shells->longitudinal_ratio};
    if (magnetic && (double)instant.step > results->fourier.last_key)
        TRY(append_row(results, &results->fourier, instant, totals, COUNT_OF(totals)));
    return keep_current(results, instant);
}

static Status write_snapshot(void *context, const char *path) {
    return snapshot_write(context, path);
}

Status results_snapshot(Results *results, Instant instant, const FieldSource *fields,
                        const double *flux) {
    Series *series = results->snapshots;
    if (series_holds(series, instant.step))
        return STATUS_OK;
    Snapshot snapshot = {&results->contents, instant, fields, flux, &results->pieces};
    TRY(series_add(series, instant, write_snapshot, &snapshot));
    series->frames[series->count - 1].lacking = snapshot_lacking(&snapshot);
    return keep_current(results, instant);
}

typedef struct {
    Painter *painter;
    int index;
} Picture;

static Status write_picture(void *context, const char *path) {
    const Picture *picture = context;
    return painter_write(picture->painter, picture->index, path);
}

Status results_pictures(Results *results, Instant instant, const FieldSource *fields) {
    const FieldTable *drawn = results->options.pictures;
    Series *series = &results->files.series[SERIES_FIRST_PICTURE];
    bool complete = true;
    for (int i = 0; i < drawn->count; i++)
        complete &= series_holds(&series[i], instant.step);
    if (complete)
        return STATUS_OK;
    if (!results->painter)
        TRY(painter_create(results->options.grid, drawn, &results->painter));
    TRY(painter_gather(results->painter, fields));
    painter_draw(results->painter, instant);
    for (int i = 0; i < drawn->count; i++)
        if (!series_holds(&series[i], instant.step))
            TRY(series_add(&series[i], instant, write_picture, &(Picture){results->painter, i}));
    return keep_current(results, instant);
}

Status results_checkpoint(Results *results, const CheckpointHeader *header, StateReader read,
                          void *context) {
    const Table *tables[] = {&results->diagnostics, &results->spectra, &results->fourier,
                             &results->probes.table, &results->profiles.table};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        TRY(table_sync(tables[i]));
    CheckpointHeader whole = *header;
    NamedNumber *numbers =
        carried_append(&whole, results->options.carried, results->options.carried_count);
    const Status status = checkpoint_write(results->folder, &whole, read, context);
    free(numbers);
    return status;
}

Status results_finish(Results *results, const Summary *summary) {
    TRY(complete_list(results));
    Text json = {0};
    summary_json(&results->options, summary, summary->instant, &json);
    char *path = folder_file(results->folder, SUMMARY_FILE);
    const Status status = file_replace(path, json.data, json.length, FILE_DURABLE);
    free(path);
    text_free(&json);
    return status == STATUS_OK ? write_report(results, summary) : status;
}
