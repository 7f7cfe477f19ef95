#include "initial/file.h"

#include "base/log.h"
#include "base/memory.h"
#include "initial/spread.h"

#include <stdlib.h>
#include <string.h>

enum { DENSITY_ROWS = 512 };

static Case *load_recorded(const SnapshotFacts *facts) {
    Case *recorded = NULL;
    if (!facts->case_text)
        return NULL;
    const LogLevel level = log_set_level(LOG_NOTHING);
    case_load_text("the snapshot's case", facts->case_text, strlen(facts->case_text),
                   (Overrides){(const char *const[]){"time.steps=0"}, 1}, &recorded);
    log_set_level(level);
    return recorded;
}

/* In the file's units. */
static Status measure_density(const InitialFile *file, double *mean) {
    const Grid *grid = file->fields.grid;
    const size_t nx = (size_t)grid->n[0], rows = grid_nodes(grid) / nx;
    double *values[FIELD_COUNT] = {[FIELD_DENSITY] = memory_new(nx, sizeof(double))};
    double mass = 0, volume = 0;
    Status status = STATUS_OK;
    for (size_t sample = 0; sample < rows && sample < DENSITY_ROWS && status == STATUS_OK;
         sample++) {
        const size_t row = rows <= DENSITY_ROWS ? sample : initial_spread(sample, 0, rows);
        int at[3];
        grid_index(grid, row * nx, at);
        status = file->fields.read(file->fields.context, row * nx, nx, values);
        for (size_t i = 0; i < nx; i++) {
            const double cell = grid->width[0][i] * grid->width[1][at[1]] * grid->width[2][at[2]];
            mass += cell * values[FIELD_DENSITY][i];
            volume += cell;
        }
    }
    free(values[FIELD_DENSITY]);
    *mean = mass / volume;
    return status;
}

static bool is_near(double value, double expected, double factor) {
    return value <= expected * factor && value >= expected / factor;
}

/* For a file that records no case, from its mean density. Only what this program wrote is known
 * to have its density and its field in one system. */
static CaseUnits guess_units(const Case *c, const InitialFile *file, double mean) {
    if (is_near(mean, c->units.density, 1.02))
        return c->units;
    const bool relative = is_near(mean, 1, 2) && !(c->units.si && is_near(c->units.density, 1, 4));
    const bool si = file->facts->ours ? !relative : c->units.si;
    return (CaseUnits){
        .si = si, .density = mean, .alfven_per_tesla = si ? 1 / sqrt(MU0 * mean) : 1};
}

static void tell_of_density(const Case *c, const CaseUnits *units) {
    if (units->si != c->units.si)
        log_warning("%s: initial.file is %sin SI units, and the case is%s. Its velocity is taken "
                    "as it stands, and its density as a relative one.",
                    c->source, units->si ? "" : "not ", units->si ? " not" : "");
    else if (!is_near(units->density, c->units.density, 1 + 1e-9))
        log_warning("%s: initial.file has a density of %.6g, and the case has %.6g. The run takes "
                    "the case's density.",
                    c->source, units->density, c->units.density);
}

static void tell_of_units(const Case *c, const CaseUnits *units) {
    if (units->si && !c->units.si)
        log_warning("%s: initial.file is in SI units, with a density of %.6g kg/m^3, and the case "
                    "is in Alfven units. The field is converted to an Alfven speed in m/s, and the "
                    "density to a relative one.",
                    c->source, units->density);
    else if (!units->si && c->units.si)
        log_warning("%s: initial.file is in Alfven units, and the case is in SI units. Its field "
                    "is taken as an Alfven speed in m/s, so that 1 is %.6g T, and its density as "
                    "relative to fluid.density.",
                    c->source, 1 / c->units.alfven_per_tesla);
    else if (!is_near(units->density, c->units.density, 1 + 1e-9))
        log_warning("%s: initial.file has a density of %.6g, and the case has %.6g. The run takes "
                    "the case's density, and the file's field as it stands, %s.",
                    c->source, units->density, c->units.density,
                    c->units.si ? "in tesla"
                                : "as an Alfven speed. If it is in tesla, set units to si");
}

static Status find_units(const Case *c, InitialFile *file) {
    CaseUnits units = file->recorded ? file->recorded->units : c->units;
    double mean = units.density;
    if (snapshot_reader_has(file->reader, FIELD_DENSITY))
        TRY(measure_density(file, &mean));
    /* A snapshot may have been edited since it recorded its case. */
    if (!file->recorded || !is_near(mean, units.density, 2))
        units = guess_units(c, file, mean);
    (file->gives_field ? tell_of_units : tell_of_density)(c, &units);
    file->density_unit = 1 / units.density;
    file->magnetic_unit =
        units.si && c->units.si ? c->units.alfven_per_tesla : units.alfven_per_tesla;
    file->mean_density = mean / units.density;
    if (c->initial.density_kind == DENSITY_FILE && !file->recorded &&
        !is_near(file->mean_density, 1, 1.002))
        log_warning("%s: the mean density of initial.file is %.4g times the case's, and the run "
                    "keeps it. For the case's density, set initial.density to 1.",
                    c->source, file->mean_density);
    return STATUS_OK;
}

static void tell_of_contents(const Case *c, const InitialFile *file) {
    static const char *const read[2][2] = {
        {"'density' and 'velocity'", "'density', 'velocity' and 'temperature'"},
        {"'density', 'velocity' and 'magnetic'",
         "'density', 'velocity', 'magnetic' and 'temperature'"}};
    const SnapshotFacts *facts = file->facts;
    const bool flows = snapshot_reader_has(file->reader, FIELD_VELOCITY);
    const bool field = snapshot_reader_has(file->reader, FIELD_MAGNETIC);
    const bool wants_field = c->model.has_field;
    if (facts->unused)
        log_warning("%s: initial.file holds %s, which the run does not use. Its fields are read "
                    "from the datasets %s alone%s.",
                    c->source, facts->unused, read[wants_field][case_has_temperature(c)],
                    flows && (field || !wants_field) ? "" : ": if it is one of those, rename it");
    if (!flows)
        log_note("initial.file has no dataset 'velocity', so it gives no flow.");
    if (field && !wants_field)
        log_warning("%s: initial.file holds 'magnetic', which the %s model does not use. To keep "
                    "the field, %s.",
                    c->source, c->model.name, case_way_to_a_field(c));
    if (!field && wants_field)
        log_note("initial.file has no dataset 'magnetic', so %s.",
                 c->initial.has_field ? "the field is the case's" : "it gives no field");
    if (case_has_temperature(c) && !file->gives_temperature)
        log_note("initial.file gives no temperature, so that is the case's.");
    if (!case_has_temperature(c) && snapshot_reader_has(file->reader, FIELD_TEMPERATURE))
        log_warning("%s: initial.file holds 'temperature', which the run does not use. To keep it, "
                    "give fluid.thermal_diffusivity.",
                    c->source);
    if (c->initial.random.enabled && file->recorded && file->recorded->initial.random.enabled)
        log_warning("%s: initial.random adds its modes to initial.file, whose run began with "
                    "random modes already. To go on from the file as it is, remove initial.random.",
                    c->source);
    if (!interpolation_is_identity(file->interpolation))
        log_note("initial.file is interpolated from its own %d x %d x %d nodes.", facts->n[0],
                 facts->n[1], facts->n[2]);
}

static Status open_file(const Case *c, bool lenient, InitialFile *file) {
    TRY(snapshot_reader_open(c->initial.file, &file->reader));
    file->facts = snapshot_reader_facts(file->reader);
    file->gives_field = c->model.has_field && snapshot_reader_has(file->reader, FIELD_MAGNETIC);
    file->gives_temperature =
        case_has_temperature(c) && snapshot_reader_has(file->reader, FIELD_TEMPERATURE);
    file->recorded = load_recorded(file->facts);
    TRY(initial_file_place(c, lenient, file));
    const FieldSource stored = snapshot_reader_fields(file->reader, &file->grid);
    file->interpolation = interpolation_create(&stored, &c->grid);
    file->fields = interpolation_fields(file->interpolation);
    tell_of_contents(c, file);
    return find_units(c, file);
}

Status initial_file_open(const Case *c, bool lenient, InitialFile **result) {
    InitialFile *file = memory_new(1, sizeof *file);
    const Status status = open_file(c, lenient, file);
    if (status != STATUS_OK)
        initial_file_free(file);
    *result = status == STATUS_OK ? file : NULL;
    return status == STATUS_OK ? status
                               : FAIL(status, "%s: initial.file: %s", c->source, error_message());
}

void initial_file_free(InitialFile *file) {
    if (!file)
        return;
    interpolation_free(file->interpolation);
    grid_free(&file->grid);
    case_free(file->recorded);
    snapshot_reader_free(file->reader);
    free(file);
}
