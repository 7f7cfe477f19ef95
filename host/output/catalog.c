#include "output/catalog.h"

#include "base/file.h"
#include "output/report.h"
#include "output/summary.h"
#include "store/xdmf.h"
#include "system/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A list of this many snapshots, or fewer, is always complete. */
enum { SHORT_LIST = 100 };

Catalog catalog_create(const Folder *folder, const ResultsOptions *options, Queue *queue) {
    Catalog catalog = {.folder = folder,
                       .options = options,
                       .queue = queue,
                       .files = series_list_create(folder_path(folder), options->pictures),
                       .contents =
                           snapshot_contents(options->grid, options->precision, options->fields),
                       .history = history_create(options->columns, options->column_count)};
    catalog.snapshots = &catalog.files.series[SERIES_SNAPSHOTS];
    catalog.contents.case_text = options->case_text;
    return catalog;
}

void catalog_free(Catalog *catalog) {
    series_list_free(&catalog->files);
    history_free(catalog->history);
}

/* fields.xdmf and the report are rewritten whole, so each gets a two-hundredth of the wall time.
 * Some of that can be saved up, for the several outputs of one step. */
static double next_due(double due, double start) {
    return fmax(due, start - 2) + 200 * (clock_seconds() - start);
}

static Status write_list(Catalog *catalog) {
    const double start = clock_seconds();
    const Series *series = catalog->snapshots;
    catalog->listed = series_count_until(series, catalog->latest.step);
    char *path = folder_file(catalog->folder, XDMF_FILE);
    const Status status = catalog->listed
                              ? xdmf_write(path, &catalog->contents, series, catalog->listed)
                              : file_remove(path);
    free(path);
    catalog->list_due = next_due(catalog->list_due, start);
    return status;
}

Status catalog_complete_list(Catalog *catalog) {
    return catalog->listed == catalog->snapshots->count ? STATUS_OK : write_list(catalog);
}

static Status write_report(Catalog *catalog, const ResultsOptions *options,
                           const Summary *summary) {
    const double start = clock_seconds();
    Text json = {0};
    summary_json(options, summary, summary ? summary->instant : catalog->latest, &json);
    const Report report = {.title = options->title,
                           .plan = options->plan,
                           .summary = json.data,
                           .si = options->si,
                           .history = catalog->history,
                           .files = &catalog->files,
                           .contents = &catalog->contents,
                           .last_step = catalog->latest.step,
                           .self_contained = summary != NULL};
    char *path = folder_file(catalog->folder, REPORT_FILE);
    const Status status = report_write(&report, path);
    free(path);
    text_free(&json);
    catalog->report_due = next_due(catalog->report_due, start);
    return status;
}

Status catalog_write_report(Catalog *catalog, const Summary *summary) {
    return write_report(catalog, catalog->options, summary);
}

typedef struct {
    History *history;
    double time;
    size_t count;
    double values[];
} Numbers;

static double *reserve_numbers(Catalog *catalog, double time, size_t count) {
    Numbers *numbers = queue_reserve(catalog->queue, sizeof *numbers + count * sizeof(double));
    *numbers = (Numbers){catalog->history, time, count};
    return numbers->values;
}

static Status add_row(void *data) {
    const Numbers *row = data;
    history_add_row(row->history, row->time, row->values);
    return STATUS_OK;
}

void catalog_add_row(Catalog *catalog, double time, const double *values) {
    const size_t count = catalog->options->column_count;
    memcpy(reserve_numbers(catalog, time, count), values, count * sizeof *values);
    queue_submit(catalog->queue, add_row, NULL);
}

static Status add_spectrum(void *data) {
    const Numbers *shells = data;
    for (const double *shell = shells->values; shell < shells->values + shells->count; shell += 3)
        history_add_shell(shells->history, shells->time, shell[0], shell[1], shell[2]);
    return STATUS_OK;
}

void catalog_add_spectrum(Catalog *catalog, double time, size_t shells, const double *k,
                          const double *kinetic, const double *magnetic) {
    double *next = reserve_numbers(catalog, time, 3 * shells);
    for (size_t i = 0; i < shells; i++) {
        *next++ = k[i];
        *next++ = kinetic[i];
        *next++ = magnetic ? magnetic[i] : NAN;
    }
    queue_submit(catalog->queue, add_spectrum, NULL);
}

/* By the time that it is carried out the run has moved on, so it takes the warnings along. */
typedef struct {
    Catalog *catalog;
    Instant instant;
    size_t warning_count;
    char warnings[]; /* one string after another */
} Update;

static const char *warning_of(void *context, size_t index) {
    const Update *update = context;
    if (index >= update->warning_count)
        return NULL;
    const char *warning = update->warnings;
    while (index-- > 0)
        warning += strlen(warning) + 1;
    return warning;
}

static Status bring_up_to_date(void *data) {
    Update *update = data;
    Catalog *catalog = update->catalog;
    if (update->instant.step > catalog->latest.step)
        catalog->latest = update->instant;
    if (catalog->listed < SHORT_LIST || clock_seconds() >= catalog->list_due)
        TRY(catalog_complete_list(catalog));
    if (clock_seconds() < catalog->report_due)
        return STATUS_OK;
    ResultsOptions options = *catalog->options;
    options.warning = warning_of;
    options.warning_context = update;
    return write_report(catalog, &options, NULL);
}

Status catalog_keep_current(Catalog *catalog, Instant instant) {
    const ResultsOptions *options = catalog->options;
    Text warnings = {0};
    size_t count = 0;
    for (const char *warning = NULL;
         options->warning && (warning = options->warning(options->warning_context, count)); count++)
        text_append(&warnings, warning, strlen(warning) + 1);
    Update *update = queue_reserve(catalog->queue, sizeof *update + warnings.length);
    *update = (Update){catalog, instant, count};
    if (count > 0)
        memcpy(update->warnings, warnings.data, warnings.length);
    text_free(&warnings);
    queue_submit(catalog->queue, bring_up_to_date, NULL);
    return queue_check(catalog->queue);
}

static void recall_datasets(Catalog *catalog) {
    unsigned lacking = 0;
    for (size_t i = 0; i < catalog->snapshots->count; i++) {
        Frame *frame = &catalog->snapshots->frames[i];
        char *path = series_path(catalog->snapshots, frame->number);
        snapshot_find_lacking(path, &catalog->contents, &lacking);
        frame->lacking = lacking;
        free(path);
    }
}

/* The list and the report forget the later files before those are removed. */
Status catalog_rewind(Catalog *catalog, Instant instant) {
    catalog->latest = instant;
    for (size_t i = 0; i < catalog->files.count; i++)
        TRY(series_scan(&catalog->files.series[i]));
    recall_datasets(catalog);
    TRY(write_list(catalog));
    TRY(catalog_write_report(catalog, NULL));
    for (size_t i = 0; i < catalog->files.count; i++) {
        Series *series = &catalog->files.series[i];
        TRY(series_cut(series, series_count_until(series, instant.step)));
    }
    return STATUS_OK;
}
