#include "output/history.h"

#include "base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

enum { BUCKETS = 256, SPECTRA = 16, SHELLS = 512 };
enum { TIME_DIGITS = 9, VALUE_DIGITS = 8, SHELL_DIGITS = 5 };

typedef struct {
    double time, value;
} Point;

typedef struct {
    Point least, greatest;
} Bucket;

typedef struct {
    Point first, last;
    Bucket buckets[BUCKETS];
} Column;

typedef struct {
    double time;
    size_t count, seen, wanted;
    double shells[SHELLS][3];
} Spectrum;

struct History {
    const char *const *names;
    size_t count;
    Column *columns;
    size_t rows, rows_per_bucket;
    /* Every spectrum_stride-th spectrum, and the latest. */
    Spectrum spectra[SPECTRA + 1];
    size_t spectra_kept, spectra_seen, spectrum_stride;
};

History *history_create(const char *const *columns, size_t count) {
    History *history = memory_new(1, sizeof *history);
    history->names = columns;
    history->count = count;
    history->columns = memory_new(count, sizeof(Column));
    history->rows_per_bucket = history->spectrum_stride = 1;
    return history;
}

void history_free(History *history) {
    if (history)
        free(history->columns);
    free(history);
}

static Bucket merged(Bucket a, Bucket b) {
    return (Bucket){b.least.value < a.least.value || isnan(a.least.value) ? b.least : a.least,
                    b.greatest.value > a.greatest.value || isnan(a.greatest.value) ? b.greatest
                                                                                   : a.greatest};
}

void history_add_row(History *history, double time, const double *values) {
    if (history->rows == BUCKETS * history->rows_per_bucket) {
        for (size_t c = 0; c < history->count; c++) {
            Bucket *buckets = history->columns[c].buckets;
            for (size_t i = 0; i < BUCKETS / 2; i++)
                buckets[i] = merged(buckets[2 * i], buckets[2 * i + 1]);
        }
        history->rows_per_bucket *= 2;
    }
    const size_t index = history->rows / history->rows_per_bucket;
    const bool fresh = history->rows % history->rows_per_bucket == 0;
    for (size_t c = 0; c < history->count; c++) {
        Column *column = &history->columns[c];
        column->last = (Point){time, values[c]};
        if (history->rows == 0)
            column->first = column->last;
        const Bucket single = {column->last, column->last};
        column->buckets[index] = fresh ? single : merged(column->buckets[index], single);
    }
    history->rows++;
}

static void begin_spectrum(History *history, double time) {
    if (history->spectra_kept && (history->spectra_seen - 1) % history->spectrum_stride != 0) {
        history->spectra_kept--;
    } else if (history->spectra_kept == SPECTRA + 1) {
        for (size_t i = 1; i <= SPECTRA / 2; i++)
            history->spectra[i] = history->spectra[2 * i];
        history->spectra_kept = SPECTRA / 2 + 1;
        history->spectrum_stride *= 2;
    }
    history->spectra_seen++;
    Spectrum *spectrum = &history->spectra[history->spectra_kept++];
    spectrum->time = time;
    spectrum->count = spectrum->seen = spectrum->wanted = 0;
}

void history_add_shell(History *history, double time, double k, double kinetic, double magnetic) {
    if (!history->spectra_kept || history->spectra[history->spectra_kept - 1].time != time)
        begin_spectrum(history, time);
    Spectrum *spectrum = &history->spectra[history->spectra_kept - 1];
    if (spectrum->seen++ < spectrum->wanted || spectrum->count == SHELLS)
        return;
    /* About evenly spaced on a logarithmic axis. */
    spectrum->wanted = spectrum->seen + spectrum->seen / 64;
    double *shell = spectrum->shells[spectrum->count++];
    shell[0] = k;
    shell[1] = kinetic;
    shell[2] = magnetic;
}

static void add_point(cJSON *points, Point point, double *latest) {
    if (!(point.time > *latest))
        return;
    cJSON *pair = json_append(points, json_list());
    json_append(pair, json_rounded(point.time, TIME_DIGITS));
    json_append(pair, json_rounded(point.value, VALUE_DIGITS));
    *latest = point.time;
}

static cJSON *column_json(const History *history, const Column *column) {
    cJSON *points = json_list();
    double latest = -INFINITY;
    add_point(points, column->first, &latest);
    for (size_t i = 0; i * history->rows_per_bucket < history->rows; i++) {
        const Bucket *bucket = &column->buckets[i];
        const bool rising = bucket->least.time < bucket->greatest.time;
        add_point(points, rising ? bucket->least : bucket->greatest, &latest);
        add_point(points, rising ? bucket->greatest : bucket->least, &latest);
    }
    add_point(points, column->last, &latest);
    return points;
}

static cJSON *spectrum_json(const Spectrum *spectrum) {
    cJSON *object = json_object();
    json_put(object, "time", json_rounded(spectrum->time, TIME_DIGITS));
    cJSON *shells = json_put(object, "shells", json_list());
    for (size_t i = 0; i < spectrum->count; i++) {
        cJSON *shell = json_append(shells, json_list());
        for (int part = 0; part < 3; part++)
            json_append(shell, json_rounded(spectrum->shells[i][part], SHELL_DIGITS));
    }
    return object;
}

cJSON *history_json(const History *history) {
    cJSON *root = json_object();
    cJSON *columns = json_put(root, "columns", json_object());
    for (size_t c = 0; history->rows && c < history->count; c++)
        json_put(columns, history->names[c], column_json(history, &history->columns[c]));
    cJSON *spectra = json_put(root, "spectra", json_list());
    for (size_t i = 0; i < history->spectra_kept; i++)
        json_append(spectra, spectrum_json(&history->spectra[i]));
    return root;
}
