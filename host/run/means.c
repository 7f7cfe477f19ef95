#include "run/means.h"

#include "base/memory.h"
#include "base/ranks.h"
#include "base/words.h"
#include "plan/output_units.h"
#include "plan/quantity.h"
#include "solver/observe/average.h"

#include <math.h>
#include <stdlib.h>

/* By default the gap between samples is a fixed share of the steps gathered, so that a short span
 * is integrated closely too. The longest gap is odd, so that a pattern that alternates from step to
 * step cancels; it divides no round period; and it is under half of the shortest period that the
 * plan allows a force. */
enum { GAPS_PER_SPAN = 128, LONGEST_GAP = 61 };

/* All doubles, since checkpoints carry them. */
typedef struct {
    double asked; /* output.average_from */
    double samples;
    double first_step, next_step;
    /* The samples' weights reach from the time of the first to half way to the next. */
    double span[2];
    AverageUnits units;
} Ledger;

struct Means {
    Simulation *simulation;
    AverageLayout layout;
    Average *average;
    Ledger ledger;
    int64_t written_step;
};

enum { LEDGER_ENTRIES = 7 };

static void list_ledger(Means *means, Carried list[LEDGER_ENTRIES]) {
    Ledger *ledger = &means->ledger;
    const size_t places = (size_t)means->layout.place_count;
    const Carried entries[LEDGER_ENTRIES] = {
        {"average_from", &ledger->asked, 1},
        {"average_samples", &ledger->samples, 1},
        {"average_first_step", &ledger->first_step, 1},
        {"average_next_step", &ledger->next_step, 1},
        {"average_span", ledger->span, 2},
        {"average_scale", ledger->units.scale, places},
        {"average_offset", ledger->units.offset, places},
    };
    memcpy(list, entries, sizeof entries);
}

static int value_bytes(const Plan *plan) {
    return plan->c->model.precision == PRECISION_DOUBLE ? 8 : 4;
}

static Status check_room(const DeviceInfo *device, const Budget *budget, double bytes) {
    const double room = (double)info_room(device).bytes - (double)budget->solver.device_bytes;
    if (bytes <= room)
        return STATUS_OK;
    return FAIL(STATUS_DEVICE,
                "not enough memory: the means need %s on %s, but the run leaves %s. Use a smaller "
                "grid or more devices, or remove output.average_from.",
                quantity_bytes(bytes).text, device->name, quantity_bytes(fmax(room, 0)).text);
}

Status means_plan(const Plan *plan, const DeviceInfo *device, const Budget *budget, Text *text) {
    const CaseOutput *output = &plan->c->output;
    if (!output->has_average)
        return STATUS_OK;
    AverageLayout layout;
    average_layout(&plan->scheme.fields, &plan->c->grid, &layout);
    const double bytes = (double)grid_nodes(&plan->c->grid) / ranks_count() *
                         average_scalars(&layout) * value_bytes(plan);
    text_printf(text, "\n  %-12sfrom t = %.6g, ", "means",
                fmax(output->average_from, plan->timeline.start));
    if (output->average_every > 0)
        text_printf(text, "sampled every %.6g", fmax(output->average_every, plan->timeline.dt));
    else
        text_printf(text, "sampled every 1 to %d steps", LONGEST_GAP);
    text_printf(text, "; a further %s on the device", quantity_bytes(bytes).text);
    return device ? ranks_agree(check_room(device, budget, bytes)) : STATUS_OK;
}

Status means_create(Simulation *simulation, Means **means) {
    const Plan *plan = simulation->plan;
    *means = NULL;
    if (!plan->c->output.has_average)
        return STATUS_OK;
    Means *made = *means = memory_new(1, sizeof *made);
    made->simulation = simulation;
    made->ledger.asked = plan->c->output.average_from;
    made->written_step = -1;
    average_layout(&plan->scheme.fields, &plan->c->grid, &made->layout);
    return average_create(simulation->solver, &made->layout, &made->average);
}

void means_free(Means *means) {
    if (means)
        average_free(means->average);
    free(means);
}

bool means_have_begun(const Means *means) {
    return means && means->ledger.samples > 0;
}

int64_t means_next(const Means *means) {
    if (!means)
        return TIMELINE_NEVER;
    if (means_have_begun(means))
        return (int64_t)means->ledger.next_step;
    const Timeline *timeline = &means->simulation->plan->timeline;
    return timeline_step(timeline, fmax(means->ledger.asked, timeline->start));
}

void means_follow(Means *means, double ratio) {
    if (!means_have_begun(means))
        return;
    const double step = (double)solver_step(means->simulation->solver);
    means->ledger.next_step = step + fmax(round((means->ledger.next_step - step) / ratio), 1);
}

static double gap_after(const Means *means, double step) {
    const Plan *plan = means->simulation->plan;
    const double every = plan->c->output.average_every;
    if (every > 0)
        return fmin(fmax(1, round(every / plan->timeline.dt)), CASE_MAX_STEPS);
    return fmin(1 + 2 * floor((step - means->ledger.first_step) / GAPS_PER_SPAN / 2), LONGEST_GAP);
}

/* Of a sample that extends the weights up to this time. Together they are the trapezoidal rule. */
static double share_until(const Ledger *ledger, double time) {
    return time > ledger->span[0] ? (time - ledger->span[1]) / (time - ledger->span[0]) : 0;
}

Status means_sample(Means *means) {
    Ledger *ledger = &means->ledger;
    const double step = (double)solver_step(means->simulation->solver);
    const double time = simulation_time(means->simulation);
    if (!means_have_begun(means)) {
        ledger->first_step = step;
        ledger->span[0] = ledger->span[1] = time;
        ledger->units = average_present_units(means->average);
    }
    const double gap = gap_after(means, step);
    const double reach = time + gap / 2 * means->simulation->plan->timeline.dt;
    TRY(average_add(means->average, &ledger->units, share_until(ledger, reach)));
    ledger->span[1] = reach;
    ledger->next_step = step + gap;
    ledger->samples++;
    return STATUS_OK;
}

typedef struct {
    const Means *means;
    Dataset datasets[MAX_MOMENTS + 1];
    FieldFile file;
} Writing;

static void convert(const Means *means, size_t count, double *values) {
    const OutputUnits units = output_units(&means->simulation->plan->c->units);
    bool converted[MAX_AVERAGED] = {false};
    for (int m = 0; m < means->layout.moment_count; m++) {
        const Moment *moment = &means->layout.moments[m];
        double unit = output_unit_of(&units, moment->fields[0]->dimension);
        if (moment->fields[1])
            unit *= output_unit_of(&units, moment->fields[1]->dimension);
        for (const int *value = moment->values; value < moment->values + moment->components;
             value++) {
            if (*value == AVERAGED_ZERO || converted[*value])
                continue;
            converted[*value] = true;
            for (size_t i = 0; i < count; i++)
                values[(size_t)*value * count + i] *= unit;
        }
    }
}

static Status write_piece(void *context, size_t first, size_t count, void *values) {
    Writing *writing = context;
    const AverageLayout *layout = &writing->means->layout;
    convert(writing->means, count, values);
    for (int d = 0; d < writing->file.header.dataset_count; d++) {
        const double *components[9] = {NULL};
        for (int c = 0; d < layout->moment_count && c < layout->moments[d].components; c++)
            if (layout->moments[d].values[c] != AVERAGED_ZERO)
                components[c] = (double *)values + (size_t)layout->moments[d].values[c] * count;
        TRY(field_file_put(&writing->file, d, first, count, components));
    }
    return STATUS_OK;
}

Status means_write(Means *means, Results *results) {
    if (!means_have_begun(means) || means->written_step == solver_step(means->simulation->solver))
        return STATUS_OK;
    const Plan *plan = means->simulation->plan;
    const Ledger *ledger = &means->ledger;
    const NamedNumber numbers[] = {{"average_from", ledger->span[0]}, {"samples", ledger->samples}};
    Writing writing = {.means = means};
    FieldFileHeader header = {
        .grid = &plan->c->grid,
        .datasets = writing.datasets,
        .instant = {solver_step(means->simulation->solver), simulation_time(means->simulation)},
        .case_text = plan->c->json,
        .content = MEANS_CONTENT,
        .numbers = numbers,
        .number_count = COUNT_OF(numbers)};
    for (const Moment *moment = means->layout.moments;
         moment < means->layout.moments + means->layout.moment_count; moment++)
        writing.datasets[header.dataset_count++] =
            (Dataset){moment->name, moment->fields[0]->first, moment->components,
                      moment->fields[0]->has_offset && !moment->fields[1] ? 8 : value_bytes(plan)};
    if (header.grid->hexagonal)
        writing.datasets[header.dataset_count++] = POINTS_DATASET;
    const bool writes = ranks_self() == 0;
    Status status =
        ranks_agree(writes ? results_begin_means(results, &header, &writing.file) : STATUS_OK);
    if (status == STATUS_OK)
        status = average_show(means->average, &ledger->units,
                              share_until(ledger, header.instant.time), write_piece, &writing);
    means->written_step = header.instant.step;
    return ranks_agree(writes ? results_end_means(results, &writing.file, status) : status);
}

NamedNumber *means_describe(Means *means, CheckpointHeader *header) {
    if (!means_have_begun(means))
        return NULL;
    Carried list[LEDGER_ENTRIES];
    list_ledger(means, list);
    header->sum_channels = average_scalars(&means->layout);
    return carried_append(header, list, LEDGER_ENTRIES);
}

static Status save_piece(void *writer, size_t first, size_t count, void *values) {
    return checkpoint_write_sums(writer, first, count, values);
}

Status means_save(Means *means, CheckpointWriter *writer) {
    return means_have_begun(means) ? average_save(means->average, save_piece, writer) : STATUS_OK;
}

static Status load_piece(void *checkpoint, size_t first, size_t count, void *values) {
    return checkpoint_read_sums(checkpoint, first, count, values);
}

static Status take_ledger(Means *means, const Checkpoint *checkpoint) {
    const CheckpointHeader *header = checkpoint_header(checkpoint);
    const double before = checkpoint_number(checkpoint, "average_from", NAN);
    if (before == means->ledger.asked) {
        Carried list[LEDGER_ENTRIES];
        list_ledger(means, list);
        carried_take(checkpoint, list, LEDGER_ENTRIES);
        if (header->sum_channels == average_scalars(&means->layout) &&
            means_next(means) > header->instant.step)
            return STATUS_OK;
        return FAIL(STATUS_IO,
                    "the checkpoint's means are not of the fields that this version has. Start "
                    "them anew, with --set output.average_from=%s.",
                    number_text(header->instant.time).text);
    }
    if (means_next(means) >= header->instant.step)
        return STATUS_OK;
    return FAIL(STATUS_USAGE,
                "output.average_from is %.9g, but the checkpoint is at t = %s, and means cannot be "
                "gathered from the past. Give that time or a later one%s%s.",
                means->ledger.asked, number_text(header->instant.time).text,
                isnan(before) ? "" : ", or keep the run's own, ",
                isnan(before) ? "" : number_text(before).text);
}

Status means_load(Means *means, Checkpoint *checkpoint) {
    if (!means)
        return STATUS_OK;
    TRY(ranks_agree(ranks_self() == 0 ? take_ledger(means, checkpoint) : STATUS_OK));
    ranks_broadcast(&means->ledger, sizeof means->ledger);
    return means_have_begun(means) ? average_load(means->average, load_piece, checkpoint)
                                   : STATUS_OK;
}
