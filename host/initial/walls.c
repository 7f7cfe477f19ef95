/* The field that the walls hold when a run starts from a file. The nodes beside a wall carry the
 * induced field as well, so it is a formula wherever one can be had: the case's, or else that of
 * the case that wrote the file, or else a uniform field. B is solenoidal, so a formula is of use
 * only if it agrees with the file on the field through the walls. */
#include "initial/settle.h"

#include "base/log.h"
#include "base/memory.h"
#include "base/text.h"
#include "expression/print.h"
#include "initial/fields.h"

#include <stdlib.h>
#include <string.h>

enum { FACE_SAMPLES = 64, SAMPLES = FACE_COUNT * FACE_SAMPLES };

typedef struct {
    int face;
    size_t node;
    double point[3];
    double field[3], doubt[3]; /* extrapolated from the file, and by how much */
} WallSample;

typedef struct {
    const Case *c;
    const Scheme *scheme;
    WallSample samples[SAMPLES];
    int count;
    double peak; /* of any component */
} Walls;

static Status take_sample(Initial *initial, int face, size_t ordinal, WallSample *sample) {
    const Grid *grid = &initial->c->grid;
    const int axis = face / 2;
    sample->face = face;
    sample->node = initial_sample_node(grid, ordinal, axis, face % 2 ? grid->n[axis] - 1 : 0);
    grid_point(grid, sample->node, sample->point);
    const double wall = grid->origin[axis] + face % 2 * grid->size[axis];
    const InitialVector *field = &initial->vectors[1];
    TRY(initial_vector_near(initial, field, sample->node, axis, wall - sample->point[axis], true,
                            sample->field));
    TRY(initial_vector_near(initial, field, sample->node, axis, 0, true, sample->doubt));
    sample->point[axis] = wall;
    for (int i = 0; i < 3; i++)
        sample->doubt[i] = fabs(sample->field[i] - sample->doubt[i]);
    return STATUS_OK;
}

static Status sample_file(Initial *initial, Walls *walls) {
    for (int face = 0; face < FACE_COUNT; face++)
        for (size_t i = 0; i < FACE_SAMPLES && !walls->c->grid.periodic[face / 2]; i++) {
            WallSample *sample = &walls->samples[walls->count++];
            TRY(take_sample(initial, face, i, sample));
            for (int c = 0; c < 3; c++)
                walls->peak = fmax(walls->peak, fabs(sample->field[c]));
        }
    return STATUS_OK;
}

static bool is_held(const Walls *walls, const WallSample *sample, int component) {
    const Wall wall = {.magnetic = walls->c->walls[sample->face].magnetic};
    return wall_holds_field(wall, component == sample->face / 2);
}

/* A formula's field on the walls. */
typedef struct {
    double field[SAMPLES][3];
    bool fits; /* its part through the walls is the file's */
} Crossing;

static Status measure_crossing(const Walls *walls, const Case *c, Crossing *crossing) {
    Initial *initial = NULL;
    Status status = initial_create(c, walls->scheme, &initial);
    double error = 0, allowed = 0;
    for (int i = 0; i < walls->count && status == STATUS_OK; i++) {
        const WallSample *sample = &walls->samples[i];
        const int axis = sample->face / 2;
        double *field = crossing->field[i];
        status = initial_wall_field(initial, sample->face, sample->node, sample->point, field);
        if (is_held(walls, sample, axis)) {
            error += pow(field[axis] - sample->field[axis], 2);
            allowed += pow(0.01 * walls->peak + 2 * sample->doubt[axis], 2);
        }
    }
    initial_free(initial);
    crossing->fits = status == STATUS_OK && error <= allowed;
    return status;
}

/* Compares the parts through the walls, or those along them. */
static bool agree(const Walls *walls, const Crossing *a, const Crossing *b, bool through) {
    for (int i = 0; i < walls->count; i++)
        for (int axis = 0; axis < 3; axis++)
            if ((axis == walls->samples[i].face / 2) == through &&
                fabs(a->field[i][axis] - b->field[i][axis]) > 1e-4 * walls->peak)
                return false;
    return true;
}

/* `factor` takes the formula to the case's units. */
static char *override_of(const Case *c, Expression *const magnetic[3], const Expression *flux,
                         double factor) {
    Text text = {0};
    text_printf(&text, flux ? "initial.flux_function=" : "initial.magnetic=[");
    for (int axis = 0; axis < (flux ? 1 : c->grid.dimensions); axis++) {
        char *formula = expression_text(flux ? flux : magnetic[axis], factor);
        text_printf(&text, "%s\"%s\"", axis ? ", " : "", formula);
        free(formula);
    }
    text_printf(&text, "%s", flux ? "" : "]");
    return text.data;
}

/* NULL unless the file records a formula that holds on these walls. */
static char *recorded_field(const Walls *walls, const InitialFile *file, Crossing *crossing) {
    const Case *c = walls->c, *recorded = file->recorded;
    if (!recorded || file->moved || !grid_has_walls(&recorded->grid) ||
        (recorded->initial.file && !recorded->initial.has_field))
        return NULL;
    char *override = override_of(c, recorded->initial.magnetic, recorded->initial.flux_function,
                                 file->magnetic_unit / c->units.alfven_per_tesla /
                                     recorded->units.alfven_per_tesla);
    Case *trial = NULL;
    const bool holds =
        case_amend(c, (Overrides){(const char *const[]){override}, 1}, &trial) == STATUS_OK &&
        measure_crossing(walls, trial, crossing) == STATUS_OK && crossing->fits;
    case_free(trial);
    if (holds)
        return override;
    free(override);
    return NULL;
}

/* Whether one value of a component is within the doubt of every wall that holds it. */
static bool find_uniform(const Walls *walls, int component, double *value) {
    bool any_held = false;
    for (int i = 0; i < walls->count; i++)
        any_held = any_held || is_held(walls, &walls->samples[i], component);
    /* The samples that need the least extrapolation count the most. */
    const double rounding = 1e-6 * walls->peak + 1e-100;
    double sum = 0, weight = 0, count = 0;
    for (const WallSample *s = walls->samples; s < walls->samples + walls->count; s++)
        if (!any_held || is_held(walls, s, component)) {
            sum += s->field[component] / (s->doubt[component] + rounding);
            weight += 1 / (s->doubt[component] + rounding);
            count++;
        }
    *value = fabs(sum) < count / 4 ? 0 : sum / weight;
    for (const WallSample *s = walls->samples; s < walls->samples + walls->count; s++)
        if (is_held(walls, s, component) &&
            fabs(s->field[component] - *value) > s->doubt[component] + 100 * rounding)
            return false;
    return true;
}

static char *uniform_field(const Walls *walls) {
    Expression *field[3];
    bool uniform = true;
    for (int component = 0; component < 3; component++) {
        double value = 0;
        uniform = find_uniform(walls, component, &value) && uniform;
        field[component] = expression_constant(value);
    }
    const Case *c = walls->c;
    char *override = uniform ? override_of(c, field, NULL, 1 / c->units.alfven_per_tesla) : NULL;
    for (int component = 0; component < 3; component++)
        expression_free(field[component]);
    return override;
}

static const char *field_key(const Case *c) {
    return c->initial.flux_function ? "initial.flux_function" : "initial.magnetic";
}

static void tell_of_choice(const Case *c, const WallField *choice, bool recorded) {
    if (choice->rejected)
        log_warning("%s: %s has no effect: its field through the walls is not the one in "
                    "initial.file, which the run keeps. For another applied field, start without "
                    "the file.",
                    c->source, field_key(c));
    if (choice->override)
        log_note("The walls hold %s: %.200s",
                 recorded ? "the field of the snapshot's own case"
                          : "the uniform field that initial.file tends to there",
                 choice->override);
    else
        log_warning("%s: the walls hold a field extrapolated from initial.file, and with it some "
                    "of any induced field beside them. Give their field as initial.magnetic.",
                    c->source);
}

Status initial_choose_wall_field(Initial *initial, const Scheme *scheme, WallField *choice) {
    const Case *c = initial->c;
    Walls walls = {.c = c, .scheme = scheme};
    Crossing own = {0}, earlier = {0};
    TRY(sample_file(initial, &walls));
    if (c->initial.has_field)
        TRY(measure_crossing(&walls, c, &own));
    char *recorded = recorded_field(&walls, initial->file, &earlier);
    if (c->initial.has_field && (recorded ? agree(&walls, &own, &earlier, true) : own.fits)) {
        if (recorded && !agree(&walls, &own, &earlier, false))
            log_warning("%s: %s is not that of the snapshot's case, and has no effect on the field "
                        "in the box, which comes from initial.file. It acts only on what the "
                        "walls hold.",
                        c->source, field_key(c));
        free(recorded);
        return STATUS_OK;
    }
    *choice = (WallField){.override = recorded ? recorded : uniform_field(&walls),
                          .rejected = c->initial.has_field};
    tell_of_choice(c, choice, recorded != NULL);
    return STATUS_OK;
}
