#include "plan/bounds.h"

#include "plan/applied.h"

/* The midpoint rule errs in a rate by a twelfth of the square of this. */
#define HARMLESS_RADIANS 0.35
/* d|B| in lattice units. On 64 nodes a whistler is 0.2 % slow at the first, and 1 % at the second.
 */
#define WHISTLER 0.2
#define HARMLESS_WHISTLER 0.45

static void add(StepBounds *bounds, const char *cause, double step, double harmless) {
    const StepBound bound = {cause, step, harmless};
    if (step < bounds->chosen.step)
        bounds->chosen = bound;
    if (harmless < bounds->harmed.harmless)
        bounds->harmed = bound;
}

/* Pressure holds the Coriolis force across the axis. Sound must outrun the longest inertial wave
 * for that, and the pressure across a channel must not compress the fluid. */
static double rotation_head(const Case *c, const Scales *scales) {
    double head = 0;
    for (int axis = 0; axis < 3; axis++) {
        const double spin = hypot(c->rotation[(axis + 1) % 3], c->rotation[(axis + 2) % 3]);
        const double rim = c->grid.n[axis] > 1 ? spin * c->grid.size[axis] : 0;
        head = fmax(head, rim / M_PI);
        if (!c->grid.periodic[axis])
            head = fmax(head, sqrt(2 * rim * scales->velocity));
    }
    return head;
}

StepBounds bounds_find(const Case *c, const Scheme *scheme, const Scales *scales,
                       const Heat *heat) {
    const StepBound none = {NULL, INFINITY, INFINITY};
    StepBounds bounds = {none, none};
    const double mach = isnan(c->time.mach) ? USUAL_MACH : c->time.mach;
    const double dx = c->grid.dx, stride = scheme->sound_speed * dx;
    /* The radians per step go with time.mach, so that one key lowers every error of the step. */
    const double spin = 2 * vector_size(c->rotation), head = rotation_head(c, scales);
    add(&bounds, "the rotation", mach / spin, HARMLESS_RADIANS / spin);
    add(&bounds, "the pressure that holds the Coriolis force", mach * stride / head,
        HIGH_MACH * stride / head);
    add(&bounds, "the friction", mach / c->fluid.friction, HARMLESS_RADIANS / c->fluid.friction);
    const double whistler = dx * dx / (c->fluid.hall * scales->magnetic);
    add(&bounds, "the whistler", WHISTLER * fmin(mach / USUAL_MACH, 1) * whistler,
        HARMLESS_WHISTLER * whistler);
    if (c->stirring.power > 0)
        add(&bounds, "stirring.correlation_time", c->stirring.correlation_time / 4,
            c->stirring.correlation_time);
    const AppliedBounds applied = applied_bounds(c, scales, stride);
    add(&bounds, "the Lorentz force", applied.braking, 1.25 * applied.braking);
    add(&bounds, "the pressure that follows the Lorentz force", applied.sound, 3 * applied.sound);
    add(&bounds, "the pressure that holds the Lorentz force", mach * stride / applied.head,
        HIGH_MACH * stride / applied.head);
    if (!heat)
        return bounds;
    /* At τ = 1, and at 2. θ is ⅓ in 2D and ¼ in 3D. */
    const double thermal = dx * dx / (2 * (c->grid.dimensions + 1) * c->heat.diffusivity);
    add(&bounds, "the thermal diffusivity", thermal, 3 * thermal);
    if (heat->head > heat->speed)
        add(&bounds, "the weight of fluid that is far from fluid.reference_temperature",
            mach * stride / heat->head, HIGH_MACH * stride / heat->head);
    return bounds;
}
