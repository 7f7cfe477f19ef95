/* "model", "units", "fluid", "force" and "time". */
#include "case/sections.h"

#include "base/words.h"
#include "case/keys.h"

#include <math.h>
#include <string.h>

/* Which names exist is for the models to say. */
static Status read_name(const Node *model, const char *key, const char *fallback, char **name) {
    const Node node = fallback ? node_or_text(model, key, fallback) : node_member(model, key);
    if (!node.json)
        return STATUS_OK;
    if (!cJSON_IsString(node.json))
        return node_refuse_type(&node, "a name in double quotes");
    *name = word_plain(node.json->valuestring);
    json_put(model->json, key, json_from(node.origin, cJSON_CreateString(*name)));
    return STATUS_OK;
}

Status read_model_names(const Node *root, int dimensions, CaseModel *m) {
    const Node model = node_section(root, "model");
    TRY(keys_check(&model, "model"));
    TRY(read_name(&model, "name", "vector", &m->name));
    const char *cubic = dimensions == 2 ? "d2q9" : "d3q19";
    TRY(read_name(&model, "lattice", strcmp(m->name, "bidirectional") ? cubic : "hexagonal",
                  &m->lattice));
    const bool two_lattices = !strcmp(m->name, "vector") && strcmp(m->lattice, "octagonal") != 0;
    const char *magnetic = dimensions == 2 ? "d2q5" : "d3q7";
    TRY(read_name(&model, "magnetic_lattice", two_lattices ? magnetic : NULL,
                  &m->magnetic_lattice));
    TRY(read_name(&model, "collision", two_lattices ? "entropic" : "bgk", &m->collision));

    const char *const precisions[] = {precision_name(PRECISION_SINGLE),
                                      precision_name(PRECISION_DOUBLE),
                                      precision_name(PRECISION_HALF), NULL};
    m->has_precision = node_member(&model, "precision").json != NULL;
    const Node precision = node_or_text(&model, "precision", precisions[PRECISION_SINGLE]);
    int choice = PRECISION_SINGLE;
    TRY(node_choice(&precision, precisions, &choice));
    m->precision = (Precision)choice;
    return STATUS_OK;
}

static Status read_rates(const Node *node, double rates[3]) {
    static const char *const names[] = {"bulk", "third_order", "higher"};
    const bool named = cJSON_IsObject(node->json), listed = cJSON_IsArray(node->json);
    if (named)
        TRY(keys_check(node, "model.rates"));
    if (listed && cJSON_GetArraySize(node->json) != 3)
        return NODE_FAIL(node, "needs three rates: [bulk, third_order, higher].");
    for (int i = 0; i < 3; i++) {
        const Node rate = named ? node_member(node, names[i]) : listed ? node_item(node, i) : *node;
        rates[i] = NAN;
        TRY(node_number(&rate, ANY_NUMBER, &rates[i]));
    }
    return STATUS_OK;
}

static Status read_member(const Node *object, const char *name, Range range, double *value) {
    const Node node = node_member(object, name);
    return node_number(&node, range, value);
}

Status read_model_numbers(const Node *root, Case *c) {
    const Node model = node_member(root, "model"), rates = node_member(&model, "rates");
    CaseModel *m = &c->model;
    m->magnetic_ghost_time = m->blend = m->alpha = m->sound_speed = NAN;
    TRY(read_rates(&rates, m->rates));
    TRY(read_member(&model, "magnetic_ghost_time", ANY_NUMBER, &m->magnetic_ghost_time));
    TRY(read_member(&model, "blend", ANY_NUMBER, &m->blend));
    TRY(read_member(&model, "alpha", ANY_NUMBER, &m->alpha));
    return read_member(&model, "sound_speed", ANY_NUMBER, &m->sound_speed);
}

static Status read_units(const Node *root, const Node *fluid, CaseUnits *units) {
    const Node name = node_or_text(root, "units", "alfven");
    int choice = 0;
    if (!cJSON_IsString(name.json) || !words_match(name.json->valuestring, "alfvén"))
        TRY(node_choice(&name, (const char *const[]){"alfven", "si", NULL}, &choice));
    *units = (CaseUnits){.si = choice == 1, .density = 1, .alfven_per_tesla = 1};

    const Node density = node_member(fluid, "density"), sigma = node_member(fluid, "conductivity");
    const Node eta = node_member(fluid, "resistivity");
    if (!units->si && (density.json || sigma.json))
        return NODE_FAIL(density.json ? &density : &sigma,
                         "needs \"units\": \"si\". In Alfvén units the density is 1, and the field "
                         "diffuses with fluid.resistivity.");
    if (!units->si)
        return STATUS_OK;
    if (eta.json)
        return NODE_FAIL(&eta, "in SI units, give fluid.conductivity in S/m instead. It is "
                               "1/(mu0*eta) for a diffusivity eta in m²/s.");
    if (!density.json)
        return node_refuse_type(&density, "the density in kg/m³, which SI units need");
    TRY(node_number(&density, POSITIVE, &units->density));
    units->alfven_per_tesla = 1 / sqrt(MU0 * units->density);
    if (!isfinite(units->alfven_per_tesla))
        return NODE_FAIL(&density, "is too small to compute with. Give it in kg/m³.");
    return STATUS_OK;
}

static Status read_resistivity(const Node *fluid, const CaseUnits *units, CaseFluid *f) {
    const Node node = node_member(fluid, units->si ? "conductivity" : "resistivity");
    if (!node.json)
        return node_refuse_type(&node, units->si ? "the electrical conductivity in S/m"
                                                 : "the magnetic diffusivity, such as 0.01");
    TRY(node_expression(&node, VARIABLE_BIT(VARIABLE_J), &f->resistivity_of_j));
    const double given = expression_value(f->resistivity_of_j, NULL);
    if (units->si) {
        /* The user's j is a current density in A/m², as in the results. */
        expression_scale_variable(&f->resistivity_of_j, VARIABLE_J,
                                  1 / (MU0 * units->alfven_per_tesla));
        expression_invert(&f->resistivity_of_j, 1 / MU0);
    }
    f->resistivity = expression_value(f->resistivity_of_j, NULL);
    const bool constant = expression_is_constant(f->resistivity_of_j);
    if (!isfinite(f->resistivity) || f->resistivity <= 0)
        return NODE_FAIL(&node, "must be positive and finite%s, not %g.",
                         constant ? "" : " at j = 0", given);
    if (constant) {
        expression_free(f->resistivity_of_j);
        f->resistivity_of_j = NULL;
    }
    return STATUS_OK;
}

Status read_fluid(const Node *root, Case *c) {
    const Node fluid = node_section(root, "fluid");
    TRY(keys_check(&fluid, "fluid"));
    TRY(read_units(root, &fluid, &c->units));
    const Node viscosity = node_member(&fluid, "viscosity");
    if (!viscosity.json)
        return node_refuse_type(&viscosity, "the kinematic viscosity, such as 0.01");
    TRY(node_number(&viscosity, POSITIVE, &c->fluid.viscosity));
    return read_resistivity(&fluid, &c->units, &c->fluid);
}

Status read_force(const Node *root, Case *c) {
    const Node force = node_member(root, "force");
    return node_vector(&force, c->grid.dimensions, AT_NODES | VARIABLE_BIT(VARIABLE_T), c->force);
}

Status read_time(const Node *root, Case *c) {
    const Node time = node_section(root, "time");
    TRY(keys_check(&time, "time"));
    CaseTime *t = &c->time;
    *t = (CaseTime){.end = NAN, .steps = -1, .mach = NAN, .step = NAN};

    const Node end = node_member(&time, "end"), steps = node_member(&time, "steps");
    TRY(node_exclude(&end, &steps));
    if (!end.json && !steps.json)
        return node_refuse_type(&end, "the time to stop at, or time.steps");
    TRY(node_number(&end, POSITIVE, &t->end));
    TRY(node_whole(&steps, 0, CASE_MAX_STEPS, &t->steps));

    const Node step = node_member(&time, "step");
    const Node mach = step.json ? node_member(&time, "mach") : node_or_number(&time, "mach", 0.05);
    TRY(node_exclude(&mach, &step));
    TRY(node_number(&mach, POSITIVE, &t->mach));
    TRY(node_number(&step, POSITIVE, &t->step));
    TRY(read_member(&time, "speed", NOT_NEGATIVE, &t->speed));
    TRY(read_member(&time, "steady", NOT_NEGATIVE, &t->steady));

    const Node clean = node_member(root, "clean_divergence_every");
    TRY(node_number(&clean, NOT_NEGATIVE, &c->clean_divergence_every));
    if (c->clean_divergence_every > 0)
        TRY(require_spectral(&clean, &c->grid, "cleaning the divergence", "Remove the key."));
    return STATUS_OK;
}
