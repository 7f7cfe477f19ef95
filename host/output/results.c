#include "output/results.h"

#include "base/file.h"
#include "base/memory.h"
#include "output/catalog.h"
#include "output/samples.h"
#include "output/summary.h"
#include "picture/picture.h"
#include "store/format.h"
#include "store/xdmf.h"

#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

struct Results {
    const Folder *folder;
    ResultsOptions options;
    Queue *queue;
    Table diagnostics, spectra, fourier;
    Samples probes, profiles;
    Catalog catalog;
    Pieces pieces;
    Painter *painter;
    Text rows;
    /* Each of these three waits for the last of its kind. So a stop never has many files to wait
     * for, and meanwhile the painter and that kind's Series are free of jobs. */
    QueueMark last_snapshot, last_pictures, last_checkpoint;
    _Atomic int64_t checkpoints;
};

static bool is_magnetic(const Results *results) {
    return field_named(results->options.fields, "magnetic") != NULL;
}

static void recall_row(void *context, const double *cells) {
    history_add_row(context, cells[1], cells + 2);
}

static void recall_shell(void *context, const double *cells) {
    const Results *results = context;
    history_add_shell(results->catalog.history, cells[0], cells[1], cells[2],
                      is_magnetic(results) ? cells[3] : NAN);
}

static Status recall_tables(Results *results, Instant instant) {
    const double step = (double)instant.step;
    TRY(table_resume(&results->diagnostics, step, recall_row, results->catalog.history));
    TRY(table_resume(&results->spectra, instant.time, recall_shell, results));
    TRY(table_resume(&results->fourier, step, NULL, NULL));
    TRY(table_resume(&results->probes.table, step, NULL, NULL));
    return table_resume(&results->profiles.table, step, NULL, NULL);
}

static Status rewind_to(Results *results, Instant instant) {
    TRY(carried_recall(results->folder, results->options.carried, results->options.carried_count));
    TRY(recall_tables(results, instant));
    TRY(catalog_rewind(&results->catalog, instant));
    char *summary = folder_file(results->folder, SUMMARY_FILE);
    const Status status = file_remove(summary);
    free(summary);
    return status;
}

static Status start(Results *results) {
    if (results->options.means) {
        TRY(folder_claim(results->folder, MEANS_FILE));
        TRY(folder_claim(results->folder, MEANS_XDMF_FILE));
    }
    if (results->options.resume) {
        TRY(rewind_to(results, *results->options.resume));
    } else {
        TRY(folder_clear(results->folder));
        TRY(catalog_write_report(&results->catalog, NULL));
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
    Results *results = *created = memory_new(1, sizeof *results);
    results->folder = folder;
    results->options = *options;
    create_tables(results);
    results->queue = queue_create(QUEUE_BYTES);
    results->catalog = catalog_create(folder, &results->options, results->queue);
    const Status status = start(results);
    if (status != STATUS_OK)
        results_free(results);
    *created = status == STATUS_OK ? results : NULL;
    return status;
}

void results_free(Results *results) {
    if (!results)
        return;
    queue_free(results->queue);
    table_free(&results->diagnostics);
    table_free(&results->spectra);
    table_free(&results->fourier);
    samples_free(&results->probes);
    samples_free(&results->profiles);
    catalog_free(&results->catalog);
    pieces_free(&results->pieces);
    painter_free(results->painter);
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
    return table_append(table, results->queue, (double)instant.step, &results->rows);
}

Status results_diagnostics(Results *results, Instant instant, const double *values) {
    if ((double)instant.step <= results->diagnostics.last_key)
        return STATUS_OK;
    TRY(append_row(results, &results->diagnostics, instant, values, results->options.column_count));
    catalog_add_row(&results->catalog, instant.time, values);
    return catalog_keep_current(&results->catalog, instant);
}

Status results_probes(Results *results, Instant instant, const FieldSource *fields) {
    return samples_write(&results->probes, results->queue, instant, fields);
}

Status results_profiles(Results *results, Instant instant, const FieldSource *fields) {
    return samples_write(&results->profiles, results->queue, instant, fields);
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
    }
    TRY(table_append(&results->spectra, results->queue, instant.time, &results->rows));
    catalog_add_spectrum(&results->catalog, instant.time, shells->count, shells->k, shells->kinetic,
                         magnetic ? shells->magnetic : NULL);
    const double totals[] = {shells->mean_square_flux, shells->longitudinal_ratio};
    if (magnetic && (double)instant.step > results->fourier.last_key)
        TRY(append_row(results, &results->fourier, instant, totals, COUNT_OF(totals)));
    return catalog_keep_current(&results->catalog, instant);
}

/* The data of the jobs below. */
typedef struct {
    Results *results;
    Frame frame;
} Output;

static Status add_job(Results *results, Status (*run)(void *data), Frame frame, QueueMark *mark) {
    const Status status = queue_add(results->queue, run, &(Output){results, frame}, sizeof(Output));
    *mark = queue_mark(results->queue);
    return status;
}

static Status list_snapshot(void *data) {
    const Output *output = data;
    series_add(output->results->catalog.snapshots, output->frame);
    return STATUS_OK;
}

Status results_snapshot(Results *results, Instant instant, const FieldSource *fields,
                        const double *flux) {
    TRY(queue_wait(results->queue, results->last_snapshot));
    const Series *series = results->catalog.snapshots;
    if (series_holds(series, instant.step))
        return STATUS_OK;
    const Snapshot snapshot = {&results->catalog.contents, instant, fields, flux,
                               &results->pieces,           NULL};
    Frame frame = {.instant = instant, .lacking = snapshot_lacking(&snapshot)};
    TRY(series_next(series, &frame.number));
    char *path = series_path(series, frame.number);
    const Status status = snapshot_write(results->queue, &snapshot, path);
    free(path);
    TRY(status);
    TRY(add_job(results, list_snapshot, frame, &results->last_snapshot));
    return catalog_keep_current(&results->catalog, instant);
}

static Status write_pictures(void *data) {
    const Output *output = data;
    const Results *results = output->results;
    Frame frame = output->frame;
    painter_draw(results->painter, frame.instant);
    for (int i = 0; i < results->options.pictures->count; i++) {
        Series *series = &results->catalog.files.series[SERIES_FIRST_PICTURE + i];
        if (series_holds(series, frame.instant.step))
            continue;
        TRY(series_next(series, &frame.number));
        char *path = series_path(series, frame.number);
        const Status status = painter_write(results->painter, i, path);
        free(path);
        TRY(status);
        series_add(series, frame);
    }
    return STATUS_OK;
}

Status results_pictures(Results *results, Instant instant, const FieldSource *fields) {
    TRY(queue_wait(results->queue, results->last_pictures));
    const FieldTable *drawn = results->options.pictures;
    const Series *series = &results->catalog.files.series[SERIES_FIRST_PICTURE];
    bool complete = true;
    for (int i = 0; i < drawn->count; i++)
        complete &= series_holds(&series[i], instant.step);
    if (complete)
        return STATUS_OK;
    if (!results->painter)
        TRY(painter_create(results->options.grid, results->options.solids, drawn,
                           results->options.si, &results->painter));
    TRY(painter_gather(results->painter, fields));
    TRY(add_job(results, write_pictures, (Frame){.instant = instant}, &results->last_pictures));
    return catalog_keep_current(&results->catalog, instant);
}

Status results_begin_means(Results *results, const FieldFileHeader *header, FieldFile *file) {
    char *path = folder_file(results->folder, MEANS_FILE);
    const Status status = field_file_begin(results->queue, path, header, file);
    free(path);
    return status;
}

typedef struct {
    const Folder *folder;
    char text[];
} Description;

static Status describe_means(void *data) {
    const Description *description = data;
    char *path = folder_file(description->folder, MEANS_XDMF_FILE);
    const Status status =
        file_replace(path, description->text, strlen(description->text), FILE_QUICK);
    free(path);
    return status;
}

Status results_end_means(Results *results, FieldFile *file, Status status) {
    TRY(field_file_end(file, status));
    char *text = xdmf_describe(&file->header, MEANS_FILE);
    Description *description =
        queue_reserve(results->queue, sizeof *description + strlen(text) + 1);
    description->folder = results->folder;
    memcpy(description->text, text, strlen(text) + 1);
    free(text);
    queue_submit(results->queue, describe_means, NULL);
    return queue_check(results->queue);
}

static Status count_checkpoint(void *data) {
    ((const Output *)data)->results->checkpoints++;
    return STATUS_OK;
}

Status results_begin_checkpoint(Results *results, const CheckpointHeader *header,
                                CheckpointWriter **writer) {
    *writer = NULL;
    TRY(queue_wait(results->queue, results->last_checkpoint));
    Table *tables[] = {&results->diagnostics, &results->spectra, &results->fourier,
                       &results->probes.table, &results->profiles.table};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        TRY(table_sync(tables[i], results->queue));
    CheckpointHeader whole = *header;
    NamedNumber *numbers =
        carried_append(&whole, results->options.carried, results->options.carried_count);
    const Status status = checkpoint_begin(results->queue, results->folder, &whole, writer);
    free(numbers);
    return status;
}

Status results_end_checkpoint(Results *results, CheckpointWriter *writer, Status status) {
    TRY(checkpoint_end(writer, status));
    return add_job(results, count_checkpoint, (Frame){0}, &results->last_checkpoint);
}

Status results_check(Results *results) {
    return queue_check(results->queue);
}

Status results_drain(Results *results) {
    return queue_drain(results->queue);
}

int64_t results_checkpoints(const Results *results) {
    return results->checkpoints;
}

Status results_finish(Results *results, const Summary *summary) {
    TRY(results_drain(results));
    TRY(catalog_complete_list(&results->catalog));
    Text json = {0};
    summary_json(&results->options, summary, summary->instant, &json);
    char *path = folder_file(results->folder, SUMMARY_FILE);
    const Status status = file_replace(path, json.data, json.length, FILE_DURABLE);
    free(path);
    text_free(&json);
    return status == STATUS_OK ? catalog_write_report(&results->catalog, summary) : status;
}
