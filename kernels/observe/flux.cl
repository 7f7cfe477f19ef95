/* The velocity and the stirring's power, summed over the fluid of each row. A row is never split,
 * so its sum has the same bits however the grid is cut. */

#if HOLDS_MEAN || STIRRED
/* A work-group per row. Writes ROW_VALUES for each. */
kernel void sum_rows(OBSERVE_PARAMETERS, const global stored *restrict state,
                     global scalar *restrict sums) {
    Site site;
    site_set_constants(&site, constants);
    Where at = where_in(&frame, 0, GROUP_ID);
    real sum[ROW_VALUES] = {ZERO, ZERO, ZERO, ZERO};
    FOR_X(x, frame) {
        at.x = x;
        real f[CHANNELS], volume = REAL(1.0);
        Moments m = load_nodes(f, &site, state, &frame, axes, at, step);
        moments_to_state(&m, &site);
        EACH(axis, DIMENSIONS) {
            if (is_stretched(axis))
                volume *= axis_value(&frame, axes, axis, AXIS_WIDTH, at);
        }
        const real terms[ROW_VALUES] = {m.u[0], m.u[1], m.u[2], dot_product(m.u, site.stirring)};
        EACH(i, ROW_VALUES) {
            if (i == ROW_POWER ? STIRRED : HOLDS_MEAN && i < DIMENSIONS)
                sum[i] += lane_numbers() < (scalar)(frame.nx - x)
                              ? in_fluid(site.body, volume * terms[i], ZERO)
                              : ZERO;
        }
    }
    local scalar shared[ROW_VALUES][GROUP * WIDTH];
    EACH(axis, ROW_VALUES) EACH(lane, WIDTH) {
        shared[axis][get_local_id(0) * WIDTH + lane] = ((Lanes){sum[axis]}).lane[lane];
    }
#pragma unroll 1
    for (int gap = GROUP * WIDTH / 2; gap > 0; gap /= 2) {
#if GROUP > 1
        barrier(CLK_LOCAL_MEM_FENCE);
#endif
        for (int column = get_local_id(0); column < gap; column += GROUP)
            EACH(axis, ROW_VALUES) shared[axis][column] += shared[axis][column + gap];
    }
    if (get_local_id(0) == 0)
        EACH(axis, ROW_VALUES) sums[GROUP_ID * ROW_VALUES + axis] = shared[axis][0];
}
#endif
