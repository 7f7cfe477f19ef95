#include "case/layers.h"

#include <math.h>

enum { SAMPLES = 17 }; /* along each side of a face */
/* For a layer that the field does not set. */
#define MILD_STRENGTH 1.0

/* The greatest size of each component on the face. */
static void field_on_face(const Case *c, int face, double field[3]) {
    const Grid *grid = &c->grid;
    Expression *const *formula = c->model.has_potential ? c->applied_field : c->initial.magnetic;
    const int axis = face / 2;
    field[0] = field[1] = field[2] = 0;
    for (int sample = 0; sample < SAMPLES * SAMPLES; sample++) {
        const int places[3] = {face % 2 * (SAMPLES - 1), sample % SAMPLES, sample / SAMPLES};
        Arguments at = {0};
        for (int i = 0; i < 3; i++) {
            const int a = (axis + i) % 3;
            const bool flat = grid->periodic[a] && grid->n[a] == 1;
            at.point[a] = grid->origin[a] + (flat ? 0 : grid->size[a] * places[i] / (SAMPLES - 1));
        }
        for (int a = 0; a < 3; a++) {
            const double value = fabs(expression_value(formula[a], &at));
            field[a] = isfinite(value) ? fmax(field[a], value) : field[a];
        }
    }
}

FaceLayers layers_at_face(const Case *c, int face) {
    FaceLayers layers = {INFINITY, INFINITY};
    if (!case_face_holds_flow(c, face) || !case_conducts(c))
        return layers;
    double field[3];
    field_on_face(c, face, field);
    const double diffusion = sqrt(c->fluid.viscosity * c->fluid.resistivity);
    const double across = field[face / 2];
    if (across > 1e-6 * (field[0] + field[1] + field[2]))
        layers.hartmann = diffusion / across;
    for (int axis = 0; axis < c->grid.dimensions; axis++)
        if (axis != face / 2 &&
            (case_face_holds_flow(c, 2 * axis) || case_face_holds_flow(c, 2 * axis + 1)) &&
            field[axis] > 0)
            layers.side = fmin(layers.side, sqrt(c->grid.size[axis] / 2 * diffusion / field[axis]));
    /* A field that crosses the wall steeply enough leaves the other no room. */
    if (layers.hartmann < layers.side)
        layers.side = INFINITY;
    return layers;
}

bool layers_follow_law(const Case *c, int face) {
    return c->model.has_potential && !case_face_is_active(c, face) &&
           parameter_value(&c->model.parameters, "hartmann_wall", 0) != 0;
}

/* The distance from the wall that holds `share` of the nodes between it and the widest cell. */
static double reach_of(double strength, double share) {
    return 1 - tanh(strength * (1 - share)) / tanh(strength);
}

Gathering layers_gathering(const Case *c, int axis) {
    Gathering gathering = {0};
    double thinnest = INFINITY;
    bool magnetic = false;
    for (int side = 0; side < 2; side++) {
        const int face = 2 * axis + side;
        const FaceLayers layers = layers_at_face(c, face);
        gathering.ends[side] = case_face_holds_flow(c, face);
        magnetic |= isfinite(layers.hartmann) || isfinite(layers.side);
        thinnest = fmin(thinnest, layers.side);
        thinnest = fmin(thinnest, layers_follow_law(c, face) ? INFINITY : layers.hartmann);
    }
    const int ends = gathering.ends[0] + gathering.ends[1];
    if (!magnetic) {
        gathering.strength = ends > 0 ? MILD_STRENGTH : 0;
        return gathering;
    }
    const double wanted = thinnest / (c->grid.size[axis] / ends), share = NODES_IN_LAYER * ends;
    double weak = 0, strong = 9;
    for (int halving = 0; halving < 40 && wanted < share; halving++) {
        gathering.strength = (weak + strong) / 2;
        *(reach_of(gathering.strength, share) > wanted ? &weak : &strong) = gathering.strength;
    }
    return gathering;
}

double layers_cell_width(Gathering gathering, double from, double to) {
    if (gathering.strength == 0)
        return 1;
    const double start = gathering.ends[0] ? -1 : 0, span = gathering.ends[0] + gathering.ends[1];
    const double a = gathering.strength * (start + span * from);
    const double b = gathering.strength * (start + span * to);
    return sinh(b - a) / (cosh(a) * cosh(b));
}

const char *layers_offer_gathering(const Case *c) {
    return c->solid_count == 0 ? ", or gather nodes at the walls with domain.stretch" : "";
}
