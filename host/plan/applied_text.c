#include "plan/applied_text.h"

#include "base/log.h"
#include "case/layers.h"
#include "plan/applied.h"
#include "plan/output_units.h"

#include <math.h>
#include <stdio.h>

/* docs/liquid-metals.md has the measurements behind these. */
#define FEWEST_SIDE_CELLS 1.25
#define FEWEST_HARTMANN_CELLS 1.5
#define FEWEST_CURVED_CELLS 0.9
#define MOST_SIDE_DAMPING 2.0
#define LARGEST_RM 0.3
#define LAMINAR_LAYER 380

/* How many cells lie within `thickness` of a face. */
static double cells_within(const Grid *grid, int face, double thickness) {
    const int n = grid->n[face / 2];
    double cells = 0;
    for (int i = 0; i < n && thickness > 0; i++) {
        const double width = grid->width[face / 2][face % 2 ? n - 1 - i : i];
        cells += fmin(thickness / width, 1);
        thickness -= width;
    }
    return cells;
}

void applied_text_force(const Plan *plan, Text *text) {
    const CaseUnits *units = &plan->c->units;
    text_printf(text, "%.4g%s at most; it brakes in %.3g%s, and its force is found ",
                plan->scales.applied.peak / units->alfven_per_tesla, units->si ? " T" : "",
                1 / applied_rate(plan->c, &plan->scales), units->si ? " s" : "");
    if (plan->force_period > 1)
        text_printf(text, "every %d steps", plan->force_period);
    else
        text_printf(text, "at every step");
}

static void write_electrode(const Plan *plan, Contact contact, Text *text) {
    const OutputUnits units = output_units(&plan->c->units);
    const bool held = contact.kind == CONTACT_POTENTIAL;
    text_printf(text, "an electrode %s %.6g%s", held ? "at" : "that feeds",
                contact.value * (held ? units.magnetic : units.current),
                !plan->c->units.si ? ""
                : held             ? " V"
                                   : " A");
}

void applied_text_face(const Plan *plan, int face, Text *text) {
    const Case *c = plan->c;
    const Contact contact = c->circuit.contacts[face];
    const FaceLayers layers = layers_at_face(c, face);
    text_printf(text, "%c%c ", "xyz"[face / 2], "-+"[face % 2]);
    if (contact_is_electrode(contact))
        write_electrode(plan, contact, text);
    else if (contact.kind == CONTACT_FLOATING)
        text_printf(text, "conducts perfectly");
    else
        text_printf(text, "%s, conductance ratio c = %.4g",
                    contact.kind == CONTACT_RESISTIVE ? "thin wall" : "insulates",
                    applied_conductance_ratio(c, face));
    if (isfinite(layers.hartmann))
        text_printf(text, "; Hartmann layer %.3g cells%s",
                    cells_within(&c->grid, face, layers.hartmann),
                    layers_follow_law(c, face) ? ", by the wall law" : "");
    if (isfinite(layers.side))
        text_printf(text, "; side layer %.3g cells", cells_within(&c->grid, face, layers.side));
}

/* Of the field that crosses it most steeply, at the worst. */
static double layer_on_solids(const Plan *plan) {
    double field = 0;
    for (int axis = 0; axis < 3; axis++)
        field = hypot(field,
                      plan->scales.solids.gaps.across[axis] ? plan->scales.applied.mean[axis] : 0);
    return sqrt(plan->units.viscosity * plan->units.resistivity) / field / plan->c->grid.dx;
}

static bool is_flat(const Plan *plan, int index) {
    return plan->bodies->geometry->facts[index].cut_cells == 0;
}

/* It needs a surface at rest: along the faces of the cells, or else on a uniform grid. */
static bool follows_law(const Plan *plan, int index) {
    return parameter_value(&plan->scheme.choice.parameters, "hartmann_wall", 0) != 0 &&
           (is_flat(plan, index) || !grid_is_stretched(&plan->c->grid)) &&
           plan->bodies->materials[index].velocity.term_count == 0;
}

void applied_text_body(const Plan *plan, int index, Text *text) {
    const Contact contact = plan->c->circuit.contacts[contact_of_body(index + 1)];
    text_printf(text, "%s ", plan->c->solids[index].name);
    if (contact_is_electrode(contact))
        write_electrode(plan, contact, text);
    else if (contact.kind == CONTACT_RESISTIVE)
        text_printf(text, "conducts %.4g times as well as the fluid", contact.value);
    else
        text_printf(text, "insulates");
    if (isfinite(layer_on_solids(plan)))
        text_printf(text, "; Hartmann layer %.3g cells%s", layer_on_solids(plan),
                    follows_law(plan, index) ? ", by the wall law" : "");
}

/* The per cent by which a bare wall misses the drag of a layer of so many cells. */
static double drag_error(double cells) {
    return fmin(4 / (cells * cells), 100 * (1 - cells / (cells + 0.5)));
}

/* The per cent by which interpolation along a stretched axis moves a duct's flow rate, if its cells
 * and its step were `finer` times as small. It competes with the viscosity in the side layers. */
static double damping_error(const Plan *plan, int axis, double finer) {
    const double dx = plan->c->grid.dx / finer;
    return 8 * dx * dx /
           (plan->c->grid.size[axis] * sqrt(plan->units.viscosity * plan->units.dt / finer));
}

static void warn_of_side_layer(const Plan *plan, int axis, double cells) {
    const Grid *grid = &plan->c->grid;
    const double error = fmin(1.2 / (cells * cells), 99);
    const bool gathering_helps =
        damping_error(plan, axis, fmax(grid->n[axis] * NODES_IN_LAYER / cells, 1)) < error;
    char gather[48] = "";
    if (gathering_helps)
        snprintf(gather, sizeof gather, ", or set domain.stretch.%c to \"auto\"", "xyz"[axis]);
    log_warning("the side layer across %c is %.2g cells thick, and needs 1.5: the flow rate may "
                "be off by %.0f %% or more. Use more nodes%s.",
                "xyz"[axis], cells, error, gather);
}

static void advise_on_face(const Plan *plan, int face, unsigned *told) {
    const Case *c = plan->c;
    const FaceLayers layers = layers_at_face(c, face);
    const char axis = "xyz"[face / 2];
    const double side =
        isfinite(layers.side) ? cells_within(&c->grid, face, layers.side) : INFINITY;
    const double hartmann = isfinite(layers.hartmann) && !layers_follow_law(c, face)
                                ? cells_within(&c->grid, face, layers.hartmann)
                                : INFINITY;
    if (*told >> face / 2 & 1)
        return;
    if (hartmann < FEWEST_HARTMANN_CELLS)
        log_warning(
            "the Hartmann layer across %c is %.2g cells thick, and %s: its drag may be off by "
            "%.0f %%. Set domain.stretch.%c to \"auto\", or use more nodes.",
            axis, hartmann,
            case_face_is_active(c, face) ? "the wall law needs a wall that moves steadily"
                                         : "model.hartmann_wall is off",
            drag_error(hartmann), axis);
    else if (side < FEWEST_SIDE_CELLS)
        warn_of_side_layer(plan, face / 2, side);
    else if (isfinite(side) && c->grid.stretched[face / 2] &&
             damping_error(plan, face / 2, 1) > MOST_SIDE_DAMPING)
        log_warning("at so low a viscosity, the stretching distorts the side layer across %c: the "
                    "flow rate may be off by %.0f %% or more. Use more nodes, or a uniform grid.",
                    axis, fmin(damping_error(plan, face / 2, 1), 99));
    else
        return;
    *told |= 1U << face / 2;
}

static void advise_on_bodies(const Plan *plan) {
    const double cells = layer_on_solids(plan);
    for (int i = 0; i < plan->c->solid_count; i++) {
        const bool held = contact_is_electrode(plan->c->circuit.contacts[contact_of_body(i + 1)]);
        if (held && plan->solids->bodies[i].nodes == 0)
            log_warning(
                "the electrode solids.%s holds no node, so it carries no current. Make it a "
                "cell thick.",
                plan->c->solids[i].name);
        const bool served = follows_law(plan, i);
        if (served ? is_flat(plan, i) || cells >= FEWEST_CURVED_CELLS
                   : cells >= FEWEST_HARTMANN_CELLS)
            continue;
        log_warning("the Hartmann layer on solids.%s is unresolved, at %.2g cells, and %s. Its "
                    "drag may be off by %.0f %%. Refine domain.grid %.2g times.",
                    plan->c->solids[i].name, cells,
                    served ? "the wall law needs about one where a surface cuts the cells"
                           : "no wall law serves it",
                    drag_error(cells * (served ? 1.75 : 1)), FEWEST_HARTMANN_CELLS / cells);
    }
}

bool applied_hides_layer(const Plan *plan) {
    const Case *c = plan->c;
    bool hides = false;
    for (int face = 0; face < FACE_COUNT; face++)
        hides |= layers_follow_law(c, face) &&
                 layers_at_face(c, face).hartmann <
                     3 * c->grid.width[face / 2][face % 2 * (c->grid.n[face / 2] - 1)];
    for (int i = 0; c->model.has_potential && i < c->solid_count; i++)
        hides |= follows_law(plan, i) && is_flat(plan, i) && layer_on_solids(plan) < 3;
    return hides;
}

void applied_advise(const Plan *plan) {
    const Case *c = plan->c;
    const AppliedScales *applied = &plan->scales.applied;
    if (!c->model.has_potential)
        return;
    if (applied->divergence * plan->length > 1e-3 * applied->peak)
        log_warning("applied_field has a divergence, of up to %.3g%s, so no magnet can make it. "
                    "Add the component that closes its lines.",
                    applied->divergence / c->units.alfven_per_tesla, c->units.si ? " T/m" : "");
    if (applied->peak > 0 && plan->magnetic_reynolds > LARGEST_RM)
        log_warning("Rm = %.2g is not small: a real flow would bend the field, which the "
                    "inductionless model leaves out. Use the vector model; or if only σB² matters, "
                    "%s and raise the field to match.",
                    plan->magnetic_reynolds,
                    c->units.si ? "lower fluid.conductivity" : "raise fluid.resistivity");
    if (applied_hides_layer(plan) && plan->reynolds > LAMINAR_LAYER * plan->hartmann)
        log_warning("Re/Ha = %.3g, and above %d a Hartmann layer turns turbulent. The wall law "
                    "takes it for laminar, so the drag will be too low.",
                    plan->reynolds / plan->hartmann, LAMINAR_LAYER);
    unsigned told = 0;
    for (int face = 0; face < FACE_COUNT; face++)
        advise_on_face(plan, face, &told);
    advise_on_bodies(plan);
}
