/* The registry of models, and the choice of a scheme from it. */
#include "models/scheme.h"

#include "base/memory.h"
#include "base/text.h"
#include "models/descriptor.h"

#include <math.h>
#include <string.h>

extern const Model vector_model, hybrid_model, bidirectional_model;

static const Model *const models[] = {&vector_model, &hybrid_model, &bidirectional_model};

SchemeChoice scheme_choice(int dimensions) {
    return (SchemeChoice){.dimensions = dimensions,
                          .rates = {NAN, NAN, NAN},
                          .ghost_time = NAN,
                          .blend = NAN,
                          .alpha = NAN,
                          .sound_speed = NAN};
}

/* The model of combination number `index`, or NULL. */
static const Model *combination_at(int index, SchemeChoice *choice) {
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        for (const Combination *c = models[m]->combinations; c->lattice; c++) {
            for (const char *const *collision = c->collisions; *collision; collision++) {
                if (index-- != 0)
                    continue;
                *choice = scheme_choice(c->dimensions);
                choice->model = models[m]->name;
                choice->lattice = c->lattice;
                choice->magnetic_lattice = c->magnetic_lattice;
                choice->collision = *collision;
                return models[m];
            }
        }
    }
    return NULL;
}

bool scheme_enumerate(int index, SchemeChoice *choice) {
    return combination_at(index, choice) != NULL;
}

static bool allows(const char *wanted, const char *offered) {
    return !wanted || (offered && strcmp(wanted, offered) == 0);
}

static Status refuse_combination(const SchemeChoice *choice) {
    Text text = {0};
    text_printf(&text, "there is no %dD scheme with model.name \"%s\"", choice->dimensions,
                choice->model);
    const char *const keys[] = {"lattice", "magnetic_lattice", "collision"};
    const char *const given[] = {choice->lattice, choice->magnetic_lattice, choice->collision};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (given[i])
            text_printf(&text, ", model.%s \"%s\"", keys[i], given[i]);
    text_printf(&text, ". Choose one of these:\n      %-15s%-11s%-18scollision", "name", "lattice",
                "magnetic_lattice");
    for (size_t m = 0; m < COUNT_OF(models); m++) {
        for (const Combination *c = models[m]->combinations; c->lattice; c++) {
            text_printf(&text, "\n  %dD  %-15s%-11s%-18s", c->dimensions, models[m]->name,
                        c->lattice, c->magnetic_lattice ? c->magnetic_lattice : "(none)");
            for (int i = 0; c->collisions[i]; i++)
                text_printf(&text, "%s%s", i ? ", " : "", c->collisions[i]);
        }
    }
    error_set("%s", text.data);
    text_free(&text);
    return STATUS_USAGE;
}

Status scheme_select(const SchemeChoice *choice, Scheme *scheme) {
    *scheme = (Scheme){.choice = *choice, .tau_magnetic = NAN, .kinetics.stages = 1};
    SchemeChoice *chosen = &scheme->choice, offer;
    if (!chosen->model)
        chosen->model = models[0]->name;
    for (int i = 0; (scheme->model = combination_at(i, &offer)) != NULL; i++) {
        if (offer.dimensions != chosen->dimensions || !allows(chosen->model, offer.model) ||
            !allows(chosen->lattice, offer.lattice) ||
            !allows(chosen->magnetic_lattice, offer.magnetic_lattice) ||
            !allows(chosen->collision, offer.collision))
            continue;
        chosen->model = offer.model;
        chosen->lattice = offer.lattice;
        chosen->magnetic_lattice = offer.magnetic_lattice;
        chosen->collision = offer.collision;
        TRY(scheme->model->describe(scheme));
        /* Unless the model says less, the limit is a flow that crosses a cell in a step. */
        if (scheme->max_mach == 0)
            scheme->max_mach = 1 / scheme->sound_speed;
        return STATUS_OK;
    }
    return refuse_combination(chosen);
}

Status scheme_fixed_step(const Scheme *scheme, const Units *units, double *dt) {
    *dt = 0;
    return scheme->model->fixed_step ? scheme->model->fixed_step(scheme, units, dt) : STATUS_OK;
}

Status scheme_set_units(Scheme *scheme, const Units *units) {
    return scheme->model->set_units(scheme, units);
}

double scheme_rounded(const Scheme *scheme, double value) {
    return scheme->choice.precision == PRECISION_DOUBLE ? value : round(value * 0x1p24) * 0x1p-24;
}

char *scheme_name(const Scheme *scheme) {
    const SchemeChoice *c = &scheme->choice;
    return text_format("%s %s%s%s %s", c->model, c->lattice, c->magnetic_lattice ? "+" : "",
                       c->magnetic_lattice ? c->magnetic_lattice : "", c->collision);
}
