/* Derivatives of the fields in a band, in lattice units. */

INLINE real difference(const global scalar *at, long below2, long below, long above, long above2) {
    return (8 * (READ(at + above) - READ(at + below)) - (READ(at + above2) - READ(at + below2))) *
           (SCALAR(1.0) / 12);
}

/* The fourth-order derivative along a grid axis. */
INLINE real slope(const global scalar *at, const Frame *frame, const Band *band,
                  const global scalar *axes, Where where, int axis) {
    const int along = memory_axis(axis);
    if (along < 0)
        return ZERO;
    const long s = band_stride(frame, band, along);
    real per_node = difference(at, -2 * s, -s, s, 2 * s);
    if (STAGGERED && along == ALONG_S) {
        const int right = row_parity(frame, where), left = right - 1;
        per_node = (difference(at, -2 * s - 1, -s + left, s + right, 2 * s + 1) +
                    difference(at, -2 * s + 1, -s + right, s + left, 2 * s - 1)) *
                   SCALAR(0.5);
    }
    if (is_stretched(axis) || (HEXAGONAL && axis == 1))
        return per_node * axis_value(frame, axes, axis, AXIS_METRIC, where);
    return per_node;
}

/* What a model's declarations see of a node. */
typedef struct {
    Moments m;
    real own[OWN_VALUES + 1];
    real vorticity[3], current[3], divergence;
    /* For reductions only. The wall's work is per unit mass, at the nodes beside it. */
    real resistivity, roughness, wall_work, wall_doubt;
} Local;

INLINE real square_of_curl(const real curl[3]) {
    return DIMENSIONS == 2 ? curl[2] * curl[2] : dot_product(curl, curl);
}

INLINE void curl_of(real curl[3], const global scalar *at, const Frame *frame, const Band *band,
                    const global scalar *axes, Where where) {
    EACH(c, 3) {
        const int a = (c + 1) % 3, b = (c + 2) % 3;
        curl[c] = a >= DIMENSIONS || b >= DIMENSIONS
                      ? ZERO
                      : slope(at + b * band->pitch, frame, band, axes, where, a) -
                            slope(at + a * band->pitch, frame, band, axes, where, b);
    }
}

/* `where` is a node of the buffer that `frame` describes, and must lie in the band. */
INLINE Local local_at(const global scalar *values, const Frame *frame, const Band *band,
                      const global scalar *axes, Where where, bool derivatives) {
    const int plane = frame->first_plane + where.s - band->first_plane;
    const global scalar *at = values + band_offset(frame, band, where.x, where.m, plane);
    Local here;
    here.m.excess = READ(at + BAND_EXCESS * band->pitch);
    EACH(i, OWN_VALUES) here.own[i] = READ(at + (BAND_OWN + i) * band->pitch);
    here.divergence = here.wall_work = here.wall_doubt = ZERO;
    EACH(axis, 3) {
        here.m.u[axis] = axis < DIMENSIONS ? READ(at + (BAND_U + axis) * band->pitch) : ZERO;
        here.m.b[axis] =
            HAS_FIELD && axis < DIMENSIONS ? READ(at + (BAND_B + axis) * band->pitch) : ZERO;
        here.vorticity[axis] = here.current[axis] = ZERO;
    }
    if (!derivatives)
        return here;
    curl_of(here.vorticity, at + BAND_U * band->pitch, frame, band, axes, where);
    if (!HAS_FIELD)
        return here;
    curl_of(here.current, at + BAND_B * band->pitch, frame, band, axes, where);
    EACH(axis, DIMENSIONS) {
        const global scalar *b = at + (BAND_B + axis) * band->pitch;
        const long s = band_stride(frame, band, memory_axis(axis));
        here.divergence += CENTRAL_DIVERGENCE ? (READ(b + s) - READ(b - s)) * SCALAR(0.5)
                                              : slope(b, frame, band, axes, where, axis);
    }
    return here;
}
