/* The box is taken as a straight channel along the axis of each face, with the friction of the
 * developed flow. */
#include "plan/throughflow.h"

#include "plan/drive.h"
#include "plan/face_samples.h"
#include "plan/golden.h"

#include <math.h>
#include <stdlib.h>

enum { SEARCHED = 1 << 16, MOMENTS = 2048 };
/* An outflow resists a change of the flow as a channel of this many lengths of the box would. */
#define OUTFLOW_LENGTHS 2

/* A formula where it is strongest. */
typedef struct {
    const Expression *formula;
    FaceSample sample;
    double start, peak;
    double peak_time;
} Signal;

static double share_of_peak(const void *context, double elapsed) {
    const Signal *signal = context;
    return face_sample_value(&signal->sample, signal->formula, signal->start + elapsed) /
           signal->peak;
}

static Signal find_signal(const Case *c, const FaceSamples *face, const Expression *formula,
                          double duration) {
    Signal signal = {.formula = formula, .start = c->initial.time};
    const int looks = expression_uses(formula, VARIABLE_T) ? SEARCHED : face->count;
    for (int look = 0; formula && face->count > 0 && look < looks; look++) {
        const FaceSample *sample = &face->samples[look % face->count];
        const double time = signal.start + duration * fmod(look * M_1_PI, 1);
        const double size = fabs(face_sample_value(sample, formula, time));
        if (size > signal.peak)
            signal = (Signal){formula, *sample, signal.start, size, time};
    }
    return signal;
}

static double rate_of(const Signal *signal, double duration) {
    const bool changes = signal->peak > 0 && expression_uses(signal->formula, VARIABLE_T);
    return changes && duration > 0 ? drive_rate(share_of_peak, signal, duration) : 0;
}

static bool holds_flow(const Case *c, int face) {
    return !c->grid.periodic[face / 2] &&
           wall_holds_velocity((Wall){.velocity = c->walls[face].velocity}, false);
}

/* The pressure gradient along an axis that a unit mean velocity needs, at the least and at most.
 * Walls that conduct short the currents of a field across the flow. */
static void find_friction(const Case *c, const Scales *scales, int along, double friction[2]) {
    const double nu = c->fluid.viscosity, eta = c->fluid.resistivity;
    double viscous = 0, hartmann = 0, field = 0;
    bool shorted = false;
    for (int axis = 0; axis < c->grid.dimensions; axis++) {
        if (axis == along)
            continue;
        const int walls = holds_flow(c, 2 * axis) + holds_flow(c, 2 * axis + 1);
        const double width = c->grid.size[axis];
        const double across = axis == scales->wall_axis && scales->crossing > 0
                                  ? scales->crossing
                                  : fabs(scales->reference.magnetic[axis]);
        viscous += 3 * walls * walls * nu / (width * width);
        hartmann += across > 0 ? walls * across * sqrt(nu / eta) / width : 0;
        field = hypot(field, across);
        for (int face = 2 * axis; face < 2 * axis + 2; face++)
            shorted |= across > 0 && c->walls[face].magnetic == WALL_CONDUCTING;
    }
    if (scales->solids.drag_time > 0)
        viscous = fmax(viscous, 1 / scales->solids.drag_time);
    friction[0] = fmax(viscous, hartmann + scales->applied.braking[along]);
    friction[1] = shorted ? viscous + field * field / eta : friction[0];
}

/* Over which a change of the flow must be pushed. */
static double inertial_length(const Case *c, int axis) {
    int outflows = 0;
    for (int face = 2 * axis; face < 2 * axis + 2; face++)
        outflows += c->walls[face].velocity == WALL_OUTFLOW;
    return c->grid.size[axis] * (1 + OUTFLOW_LENGTHS * outflows);
}

/* Pressure follows a change only if sound crosses the box well within its period. At the default
 * Mach number, this leaves the flow rates at the two ends 0.5 % apart. */
static void add_change(const Case *c, int axis, double rate, Throughflow *flow) {
    flow->rate = fmax(flow->rate, rate);
    flow->head = fmax(flow->head, rate * c->grid.size[axis] / 2);
}

static void add_velocity(const Case *c, const Solids *solids, const Scales *scales, int face,
                         const FaceSamples *samples, double duration, Throughflow *flow) {
    const int normal = face / 2;
    Signal signals[3];
    for (int axis = 0; axis < 3; axis++) {
        signals[axis] = find_signal(c, samples, c->walls[face].motion[axis], duration);
        double speed = 0;
        for (int other = 0; other < 3 && signals[axis].peak > 0; other++)
            speed =
                hypot(speed, face_sample_value(&signals[axis].sample, c->walls[face].motion[other],
                                               signals[axis].peak_time));
        flow->speed = fmax(flow->speed, speed);
        flow->rate = fmax(flow->rate, rate_of(&signals[axis], duration));
    }
    const Signal *inflow = &signals[normal];
    if (inflow->peak == 0)
        return;
    const double *size = c->grid.size, rate = rate_of(inflow, duration);
    double volume = 0, friction[2];
    for (const FaceSample *s = samples->samples; s < samples->samples + samples->count; s++)
        volume += s->area * face_sample_value(s, inflow->formula, inflow->peak_time);
    const double section =
        size[(normal + 1) % 3] * size[(normal + 2) % 3] * (solids ? solids->fluid_share : 1);
    find_friction(c, scales, normal, friction);
    const double drop = fabs(volume) / section *
                        hypot(friction[1] * size[normal], rate * inertial_length(c, normal));
    flow->head = fmax(flow->head, sqrt(drop));
    add_change(c, normal, rate, flow);
}

static double pressure_of(const Signal *signal, double elapsed) {
    return signal->peak > 0 ? signal->peak * share_of_peak(signal, elapsed) : 0;
}

/* The flow from one open face to another. */
static void add_pressures(const Case *c, const Scales *scales, int axis, const Signal *from,
                          const Signal *to, double duration, Throughflow *flow) {
    const double dt = duration / MOMENTS, length = c->grid.size[axis];
    double friction[2], mean = 0;
    find_friction(c, scales, axis, friction);
    const double peak = friction[0] > 0 ? PEAK_OVER_MEAN : 1;
    for (int moment = 0; moment < MOMENTS; moment++) {
        const double elapsed = (moment + GOLDEN) * dt;
        const double drop = pressure_of(from, elapsed) - pressure_of(to, elapsed);
        mean = (mean + dt * drop / length) / (1 + dt * friction[0]);
        flow->driven = fmax(flow->driven, peak * fabs(mean));
        flow->head = fmax(flow->head, sqrt(fabs(drop)));
    }
}

Throughflow throughflow_estimate(const Case *c, const Solids *solids, const Scales *scales,
                                 double duration) {
    Throughflow flow = {0};
    Signal pressures[FACE_COUNT] = {0};
    for (int face = 0; face < FACE_COUNT; face++) {
        if (!case_face_is_active(c, face))
            continue;
        FaceSamples samples = face_samples(&c->grid, solids, face);
        add_velocity(c, solids, scales, face, &samples, duration, &flow);
        pressures[face] = find_signal(c, &samples, c->walls[face].pressure, duration);
        free(samples.samples);
        flow.head = fmax(flow.head, sqrt(pressures[face].peak));
        add_change(c, face / 2, rate_of(&pressures[face], duration), &flow);
        for (int other = 0; other < face && wall_is_open(c->walls[face].velocity); other++)
            if (wall_is_open(c->walls[other].velocity))
                add_pressures(c, scales, other / 2, &pressures[other], &pressures[face], duration,
                              &flow);
    }
    return flow;
}
