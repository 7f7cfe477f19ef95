/* Streaming by weighted stencils, for populations that do not land on a node. The state has two
 * copies, and each step gathers from one into the other. */

#if STENCIL
enum { TAP_CHANNEL, TAP_OFFSET, TAP_HEADING = TAP_OFFSET + 3 };

/* On a stretched axis, the weight also depends on the node and on where the population heads. */
INLINE real tap_factor(const Frame *frame, const global scalar *axes, int t, Where at) {
    real factor = (real)tap_weights[t];
    EACH(axis, DIMENSIONS) {
        const int along = memory_axis(axis);
        if (along < 0 || !is_stretched(axis) || taps[t][TAP_HEADING + along] == 0)
            continue;
        const int triple = AXIS_WEIGHTS + (taps[t][TAP_HEADING + along] > 0 ? 0 : 3);
        factor *= axis_value(frame, axes, axis, triple + 1 + taps[t][TAP_OFFSET + along], at);
    }
    return factor;
}

/* Streams what the previous step sent into f. */
INLINE void gather(real f[CHANNELS], const global stored *node, const Frame *frame,
                   const global scalar *axes, Where at, int parity, int count) {
    EACH(k, POPULATIONS) f[k] = ZERO;
    EACH(t, TAPS) {
        const int k = taps[t][TAP_CHANNEL];
        constant int *offset = taps[t] + TAP_OFFSET;
        /* Hexagonal offsets are in half cells. */
        const int x =
            STAGGERED ? (offset[0] >> 1) + (offset[0] & row_parity(frame, at)) : offset[0];
        const global stored *source = place_of(node, frame, sent_to[k], parity ^ 1) +
                                      shift_offset(frame, x, offset[1], offset[2]);
        f[k] += tap_factor(frame, axes, t, at) * load(source, count);
    }
}
#endif
