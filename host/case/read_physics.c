/* "units", "fluid", "force", "mean_velocity", "rotation" and "time". */
#include "case/sections.h"

#include "base/log.h"
#include "base/words.h"
#include "case/keys.h"
#include "case/metals.h"

#include <math.h>
#include <string.h>

static Status read_member(const Node *object, const char *name, Range range, double *value) {
    const Node node = node_member(object, name);
    return node_number(&node, range, value);
}

static Status read_system(const Node *root, CaseUnits *units) {
    const Node name = node_or_text(root, "units", "alfven");
    int choice = 0;
    if (!cJSON_IsString(name.json) || !words_match(name.json->valuestring, "alfvén"))
        TRY(node_choice(&name, (const char *const[]){"alfven", "si", NULL}, &choice));
    *units = (CaseUnits){.si = choice == 1, .density = 1, .alfven_per_tesla = 1};
    return STATUS_OK;
}

static Status read_units(const Node *fluid, CaseUnits *units) {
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

static Status read_properties(const Node *root, Case *c) {
    const Node fluid = node_member(root, "fluid");
    TRY(read_units(&fluid, &c->units));
    const Node viscosity = node_member(&fluid, "viscosity");
    if (!viscosity.json)
        return node_refuse_type(&viscosity, "the kinematic viscosity, such as 0.01");
    TRY(node_number(&viscosity, POSITIVE, &c->fluid.viscosity));
    TRY(read_member(&fluid, "friction", NOT_NEGATIVE, &c->fluid.friction));
    TRY(read_member(&fluid, "hall", NOT_NEGATIVE, &c->fluid.hall));
    if (case_conducts(c))
        return read_resistivity(&fluid, &c->units, &c->fluid);
    const Node unused = node_member(&fluid, c->units.si ? "conductivity" : "resistivity");
    if (unused.json)
        log_warning("%s: %s has no effect, since the %s model has no magnetic field.", c->source,
                    unused.key, c->model.name);
    return STATUS_OK;
}

Status read_fluid(const Node *root, Case *c) {
    const Node fluid = node_section(root, "fluid");
    const Metal *metal = NULL;
    TRY(keys_check(&fluid, "fluid"));
    TRY(read_system(root, &c->units));
    TRY(metal_lend(&fluid, c->units.si, case_conducts(c), &metal));
    TRY(read_properties(root, c));
    if (metal) {
        metal_take_back(&fluid);
        c->fluid.material = metal->name;
        c->fluid.celsius = metal->celsius;
    }
    return STATUS_OK;
}

/* The first key that asks for a magnetic field, or NULL. */
static const char *key_with_field(const Case *c) {
    const CaseInitial *start = &c->initial;
    if (start->magnetic[0] || start->magnetic[1] || start->magnetic[2])
        return "initial.magnetic";
    if (!expression_is_zero(start->flux_function))
        return "initial.flux_function";
    if (start->random.magnetic_energy > 0)
        return "initial.random.magnetic_energy";
    return c->clean_divergence_every > 0 ? "clean_divergence_every" : NULL;
}

const char *case_way_to_a_field(const Case *c) {
    return c->model.has_name || c->model.has_potential ? "choose the vector model"
           : c->units.si                               ? "give fluid.conductivity"
                                                       : "give fluid.resistivity";
}

static Status refuse_magnetic_walls(const Node *root, const Case *c) {
    const Node boundaries = node_member(root, "boundaries");
    for (const cJSON *item = boundaries.json ? boundaries.json->child : NULL; item;
         item = item->next) {
        const Node wall = node_member(&boundaries, item->string);
        const Node magnetic = node_member(&wall, "magnetic");
        if (magnetic.json && c->model.has_potential)
            return NODE_FAIL(&magnetic,
                             "the %s model leaves the field as it is applied. Say how the wall "
                             "conducts with \"electric\" instead.",
                             c->model.name);
        if (magnetic.json)
            return NODE_FAIL(&magnetic,
                             "the %s model has no magnetic field. Remove this key, or %s.",
                             c->model.name, case_way_to_a_field(c));
    }
    return STATUS_OK;
}

Status check_field_is_carried(const Node *root, const Case *c) {
    if (c->model.has_field)
        return STATUS_OK;
    const char *key = key_with_field(c);
    if (!key)
        return refuse_magnetic_walls(root, c);
    const Node fluid = node_member(root, "fluid"), model = node_member(root, "model");
    if (c->model.has_potential) {
        const Node applied = node_member(root, "applied_field");
        return NODE_FAIL(&applied,
                         "is all the field that the %s model has, but the case gives %s too. "
                         "Remove that, or choose the vector model.",
                         c->model.name, key);
    }
    if (!c->model.has_name)
        return read_resistivity(&fluid, &c->units, &(CaseFluid){0});
    const Node name = node_member(&model, "name");
    return NODE_FAIL(&name,
                     "the %s model has no magnetic field, but the case gives %s. Remove that, "
                     "or choose the vector model.",
                     c->model.name, key);
}

static Status read_mean_velocity(const Node *root, Case *c) {
    const Node mean = node_member(root, "mean_velocity");
    Node parts[3];
    TRY(node_components(&mean, c->grid.dimensions, parts));
    for (int axis = 0; axis < 3; axis++) {
        TRY(node_number(&parts[axis], ANY_NUMBER, &c->mean.velocity[axis]));
        const bool can_flow = axis < c->grid.dimensions && c->grid.periodic[axis];
        if (!can_flow && c->mean.velocity[axis] != 0)
            return NODE_FAIL(&parts[axis],
                             axis < c->grid.dimensions
                                 ? "a mean can be held only along a periodic axis, and %s has "
                                   "boundaries. Remove those, or give an inlet's velocity instead."
                                 : "a 2D case has no flow along %s. Remove it.",
                             axis_names[axis]);
        c->mean.axes |= (unsigned)(can_flow && parts[axis].json) << axis;
    }
    return STATUS_OK;
}

static Status read_rotation(const Node *root, Case *c) {
    const Node node = node_member(root, "rotation");
    const bool flat = c->grid.dimensions == 2;
    if (node.json && !cJSON_IsArray(node.json) && !cJSON_IsObject(node.json))
        return flat ? node_number(&node, ANY_NUMBER, &c->rotation[2])
                    : node_refuse_type(&node, "the angular velocity as a list, such as [0, 0, 1]");
    Node parts[3];
    TRY(node_components(&node, c->grid.dimensions, parts));
    for (int axis = 0; axis < 3; axis++) {
        TRY(node_number(&parts[axis], ANY_NUMBER, &c->rotation[axis]));
        if (flat && axis < 2 && c->rotation[axis] != 0)
            return NODE_FAIL(&parts[axis],
                             "a 2D flow can turn only about z, so give one number. For another "
                             "axis, use a 3D grid one node deep: \"size\": [lx, ly, null], "
                             "\"grid\": [nx, ny, 1].");
    }
    return STATUS_OK;
}

Status read_force(const Node *root, Case *c) {
    TRY(read_rotation(root, c));
    TRY(read_mean_velocity(root, c));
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
    const Node adapt = node_member(&time, "adapt");
    TRY(node_flag(&adapt, &t->adapts));
    if (t->adapts && (step.json || steps.json))
        return NODE_FAIL(
            &adapt,
            "chooses the steps itself, from time.mach and up to time.end. Remove %s, or this key.",
            step.json ? "time.step" : "time.steps");

    const Node clean = node_member(root, "clean_divergence_every");
    TRY(node_number(&clean, NOT_NEGATIVE, &c->clean_divergence_every));
    if (c->clean_divergence_every > 0)
        TRY(require_spectral(&clean, c, "cleaning the divergence", "Remove the key."));
    return STATUS_OK;
}
