/* A band holds the departures of density, u, B and T from the reference in some planes, as
 * [plane][row][value][pitch], with two ghost nodes on every side. Ghosts are periodic copies, or
 * beyond a wall the polynomial through the nearest five nodes, so that one central difference is of
 * fourth order everywhere. */

enum {
    BAND_EXCESS,
    BAND_U,
    BAND_B = BAND_U + DIMENSIONS,
    BAND_T = BAND_B + HAS_FIELD * DIMENSIONS,
    BAND_OWN = BAND_T + HAS_TEMPERATURE, /* what the model makes of the populations */
    BAND_BODY = BAND_OWN + OWN_VALUES,
    BAND_LACK,
    BAND_VALUES = BAND_BODY + 2 * SOLIDS
};

INLINE long band_stride(const Frame *frame, const Band *band, int along) {
    const long row = (long)BAND_VALUES * band->pitch;
    const long plane = HAS_ROWS ? row * (frame->rows + 4) : row;
    return along == ALONG_X ? 1 : along == ALONG_M ? row : along == ALONG_S ? plane : 0;
}

/* `plane` counts from the band's first. */
INLINE long band_offset(const Frame *frame, const Band *band, int x, int m, int plane) {
    return MARGIN + x + (m + 2 * HAS_ROWS) * band_stride(frame, band, ALONG_M) +
           (plane + 2 * HAS_PLANES) * band_stride(frame, band, ALONG_S);
}

/* A row is shared by the work-items of a group: one on a CPU, many on a GPU. */
#define GROUP_ID (get_global_id(0) / GROUP)
#define FIRST_X (GROUP > 1 ? get_local_id(0) * WIDTH : 0)
#define FOR_X(x, frame) for (int x = FIRST_X; x < (frame).nx; x += GROUP * WIDTH)

/* Reads the state of some nodes, and readies the site for them. Returns the populations' moments.
 */
INLINE Moments load_nodes(real f[CHANNELS], Site *site, const global stored *state,
                          const Frame *frame, const global scalar *axes, Where at, long step) {
    const global stored *node = state + node_offset(frame, at);
    EACH(k, CHANNELS) {
        f[k] = k < STATE_CHANNELS ? load(place_of(node, frame, held_at[k], step & 1), WIDTH) : ZERO;
    }
    site_set_force(site, frame, axes, at, step);
    site_set_cell(site, frame, axes, at, step);
    return moments_of(f, site);
}

INLINE real in_fluid(real body, real value, real otherwise) {
    return SOLIDS ? (body > 0 ? otherwise : value) : value;
}

/* Every observing kernel starts with these. */
#define OBSERVE_PARAMETERS                                                                         \
    constant scalar *constants, const global scalar *axes, const Frame frame, const Band band,     \
        const long step
#define OBSERVE_ARGUMENTS constants, axes, frame, band, step

/* The host lists the model's declarations as X(index, component, expression). */
#define WRITE_OWN(index, component, expression)                                                    \
    {                                                                                              \
        const int axis = component;                                                                \
        WRITE(in_fluid(site->body, expression, ZERO), row + x + (BAND_OWN + index) * band.pitch);  \
    }

/* Copies planes of a buffer, from `source_plane` on, into the band, from `target_plane` on. The
 * model's own values are those that its fields need, or else its reductions. */
OUTLINED void fill_row(OBSERVE_PARAMETERS, global scalar *values, const global stored *state,
                       int source_plane, int target_plane, int for_fields, int group) {
    Site node, *site = &node;
    site_set_constants(site, constants);
    Where at = where_in(&frame, 0, group);
    global scalar *row = values + band_offset(&frame, &band, 0, at.m, target_plane + at.s);
    at.s += source_plane;
    FOR_X(x, frame) {
        at.x = x;
        real f[CHANNELS];
        Moments m = load_nodes(f, site, state, &frame, axes, at, step);
        moments_to_state(&m, site);
        real material[3] = {ZERO, ZERO, ZERO};
#if SOLIDS
        cell_velocity(material, &frame, axes, at, site, step);
        m.temperature =
            in_fluid(site->body, m.temperature, cell_temperature(&frame, axes, at, step));
        WRITE(larger(site->body, REAL(0.0)), row + x + BAND_BODY * band.pitch);
        WRITE(site->lack, row + x + BAND_LACK * band.pitch);
#endif
        WRITE(in_fluid(site->body, m.excess, ZERO), row + x + BAND_EXCESS * band.pitch);
        EACH(axis, DIMENSIONS) {
            WRITE(in_fluid(site->body, m.u[axis], material[axis]),
                  row + x + (BAND_U + axis) * band.pitch);
            if (HAS_FIELD)
                WRITE(m.b[axis], row + x + (BAND_B + axis) * band.pitch);
        }
        if (HAS_TEMPERATURE)
            WRITE(m.temperature, row + x + BAND_T * band.pitch);
        if (for_fields) {
            FIELD_OWN_VALUES(WRITE_OWN)
        } else {
            REDUCTION_OWN_VALUES(WRITE_OWN)
        }
    }
}

/* A work-group per row. */
kernel void fill_band(OBSERVE_PARAMETERS, global scalar *restrict values,
                      const global stored *restrict state, int source_plane, int target_plane,
                      int for_fields) {
    fill_row(OBSERVE_ARGUMENTS, values, state, source_plane, target_plane, for_fields, GROUP_ID);
}

/* [points - 1][ghost][point]: the polynomial through `points` nodes, one and two nodes beyond. */
constant scalar extrapolation[5][2][5] = {{{1}, {1}},
                                          {{2, -1}, {3, -2}},
                                          {{3, -3, 1}, {6, -8, 3}},
                                          {{4, -6, 4, -1}, {10, -20, 15, -4}},
                                          {{5, -10, 10, -5, 1}, {15, -40, 45, -24, 5}}};

/* Fills the two ghosts beyond `edge`, the last of `n` nodes that lie `inward` apart. */
INLINE void extend_line(global scalar *edge, long inward, int n, bool wall) {
    const int points = min(n, 5);
    for (int ghost = 0; ghost < 2; ghost++) {
        scalar value = edge[wall ? 0 : (2 * n - 1 - ghost) % n * inward];
#pragma unroll 1
        for (int i = 1; wall && i < points; i++)
            value += extrapolation[points - 1][ghost][i] * (edge[i * inward] - edge[0]);
        edge[-(ghost + 1) * inward] = value;
    }
}

/* The same across staggered rows, where straight lines run diagonally: the mean of the two. */
INLINE void extend_diagonals(global scalar *edge, long inward, int n, int x, int nx, int parity,
                             bool x_walls) {
    const int points = min(n, 5);
    for (int ghost = 0; ghost < 2; ghost++) {
        scalar sum = 0;
        for (int i = 0; i < 2 * points; i++) {
            const int half_cells = (i % 2 ? 1 : -1) * (i / 2 + ghost + 1);
            const int column = x + ((half_cells + ((parity + ghost + 1) & 1)) >> 1);
            const int inside = x_walls ? clamp(column, 0, nx - 1) : (column + 4 * nx) % nx;
            sum += extrapolation[points - 1][ghost][i / 2] * edge[i / 2 * inward + inside - x];
        }
        edge[-(ghost + 1) * inward] = sum / 2;
    }
}

OUTLINED void extend_both_ways(const Frame frame, const Band band, global scalar *values, int along,
                               int sides, int first_plane, int line) {
    const int across = along == ALONG_X ? frame.rows : frame.nx;
    const int fast = line % across, slow = line / across;
    const int n = along == ALONG_X ? frame.nx : along == ALONG_M ? frame.rows : frame.all_planes;
    /* Rusticl crashes on a computed index into an argument. */
    const bool wall = along == ALONG_X   ? band.walls[ALONG_X]
                      : along == ALONG_M ? band.walls[ALONG_M]
                                         : band.walls[ALONG_S];
    const long stride = band_stride(&frame, &band, along);
    const long start = along == ALONG_X ? band_offset(&frame, &band, 0, fast, first_plane + slow)
                       : along == ALONG_M
                           ? band_offset(&frame, &band, fast, 0, first_plane + slow)
                           : band_offset(&frame, &band, fast, slow, -band.first_plane);
#pragma unroll 1
    for (int side = 0; side < 2; side++) {
#pragma unroll 1
        for (int value = BAND_EXCESS; value < BAND_OWN && (sides >> side & 1); value++) {
            global scalar *edge = values + (start + side * (n - 1) * stride + value * band.pitch);
            const long inward = side ? -stride : stride;
            if (STAGGERED && along == ALONG_S)
                extend_diagonals(edge, inward, n, fast, frame.nx, side * (n - 1),
                                 band.walls[ALONG_X]);
            else
                extend_line(edge, inward, n, wall);
        }
    }
}

/* Fills the ghosts of the fields beyond the faces in the bit set `sides`, across one memory axis. A
 * work-item per line of nodes. Periodic ghost planes come from fill_band instead. */
kernel void extend_band(OBSERVE_PARAMETERS, global scalar *values, int along, int sides,
                        int first_plane, int lines) {
    if (get_global_id(0) < lines)
        extend_both_ways(frame, band, values, along, sides, first_plane, get_global_id(0));
}
