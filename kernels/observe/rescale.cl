/* Carries the state over to a step that is `ratio` times as long. Speeds go with the step, and the
 * pressure with its square. What lies beyond the equilibrium goes with the gradient that causes it
 * and with its relaxation time, which the host has worked out for each channel. */

#if ADAPTS
OUTLINED void rescale_row(OBSERVE_PARAMETERS, global stored *state, const global scalar *next,
                          scalar ratio, int row) {
    Site now, later;
    site_set_constants(&now, constants);
    EACH(i, CONSTANT_COUNT) later.constants[i] = next[i];
    Where at = where_in(&frame, 0, row);
    FOR_X(x, frame) {
        at.x = x;
        real f[CHANNELS], before[CHANNELS], after[CHANNELS];
        Moments m = load_nodes(f, &now, state, &frame, axes, at, step);
        equilibrium_of(&m, before, &now);
        moments_to_state(&m, &now);
        m.excess *= ratio * ratio;
        later.heat_source = ratio * now.heat_source;
        EACH(axis, 3) {
            m.u[axis] *= ratio;
            m.b[axis] *= ratio;
            /* The held force is found anew. */
            const bool held = HAS_POTENTIAL && axis < DIMENSIONS;
            later.force[axis] =
                ratio * ratio * (now.force[axis] - (held ? now.held_force[axis] : ZERO));
        }
        state_to_moments(&m, &later);
        equilibrium_of(&m, after, &later);
        global stored *node = state + node_offset(&frame, at);
#pragma unroll 1
        for (int k = 0; k < STATE_CHANNELS; k++)
            store(after[k] + next[CONSTANT_COUNT + k] * (f[k] - before[k]),
                  place_of(node, &frame, held_at[k], step & 1), min(frame.nx - x, WIDTH));
    }
}

/* `next` has the new constants, and then each channel's factor. A work-group per row. */
kernel void rescale_state(OBSERVE_PARAMETERS, global stored *state, const global scalar *next,
                          scalar ratio) {
    rescale_row(OBSERVE_ARGUMENTS, state, next, ratio, GROUP_ID);
}
#endif
