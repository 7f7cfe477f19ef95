/* The partial entropic collision of Flint and Vahala. With β = ω/2, and f − f⁰ split into Δs,
 * which carries the stress, and the rest, Δh:
 *
 *     γ* = 1/β − (2 − 1/β) <Δs|Δh> / <Δh|Δh>,   <a|b> = Σ a b / f⁰
 *     f ← f − 2β Δs − β γ* Δh */

typedef struct {
    Split balanced, stress, higher; /* f⁰ − w, Δs and Δh */
    real imbalance;                 /* <Δs + Δh|Δh> / <Δh|Δh>, which is 0 for γ* = 2 */
} Departure;

INLINE Split stress_carrier(const Stress *stress) {
    Split carrier;
    carrier.rest = -stress_trace(stress);
    EACH(p, FLUID_PAIRS) {
        constant scalar *c = fluid_c[p];
        const bool corner = c[0] * c[1] * c[2] != 0;
        carrier.odd[p] = carrier.even[p] = ZERO;
        EACH_ENTRY(a, b) {
            const scalar share = p < DIMENSIONS ? SCALAR(0.5) : a == b || corner ? 0 : SCALAR(0.25);
            carrier.even[p] = add_times(carrier.even[p], share * c[a] * c[b], stress->at[a][b]);
        }
    }
    return carrier;
}

/* Δh has no mass, momentum or stress, which fixes it at rest and on the axes. Taking it from that,
 * and not from f, keeps a large γ* from amplifying round-off in the conserved moments. */
INLINE Split higher_part(const real f[CHANNELS], const Split *balanced, const Split *stress) {
    Split h;
    h.rest = ZERO;
    EACH(a, DIMENSIONS) h.even[a] = h.odd[a] = ZERO;
    EACH(diagonal, FLUID_PAIRS - DIMENSIONS) {
        const int p = DIMENSIONS + diagonal;
        constant scalar *c = fluid_c[p];
        h.even[p] =
            SCALAR(0.5) * (f[2 * p + 1] + f[2 * p + 2]) - (balanced->even[p] + stress->even[p]);
        h.odd[p] = SCALAR(0.5) * (f[2 * p + 1] - f[2 * p + 2]) - balanced->odd[p];
        EACH(a, DIMENSIONS) {
            h.even[a] = add_times(h.even[a], -c[a] * c[a], h.even[p]);
            h.odd[a] = add_times(h.odd[a], -c[a], h.odd[p]);
        }
        h.rest = add_times(h.rest, 2 * (c[0] * c[0] + c[1] * c[1] + c[2] * c[2] - 1), h.even[p]);
    }
    return h;
}

INLINE Departure departure_of(const real f[CHANNELS], const Moments *m, const real j[3]) {
    Departure d;
    const Stress ideal = ideal_stress(m, j, 1), stress = stress_departure(f, m, &ideal);
    d.balanced = fluid_expansion(m->excess, j, &ideal);
    d.stress = stress_carrier(&stress);
    d.higher = higher_part(f, &d.balanced, &d.stress);

    /* Half of each product. A pair shares one division, by f⁰(c) f⁰(−c). */
    const real rest = d.higher.rest / (2 * d.balanced.rest + 2 * FLUID_REST_WEIGHT);
    real sh = d.stress.rest * rest, hh = d.higher.rest * rest;
    EACH(p, FLUID_PAIRS) {
        const real even = d.balanced.even[p] + fluid_weight[p], odd = d.balanced.odd[p];
        const real inverse = 1 / (even * even - odd * odd);
        const real along_even = (d.higher.even[p] * even - d.higher.odd[p] * odd) * inverse;
        const real along_odd = (d.higher.odd[p] * even - d.higher.even[p] * odd) * inverse;
        sh += d.stress.even[p] * along_even;
        hh += d.higher.even[p] * along_even;
        hh += d.higher.odd[p] * along_odd;
    }
    /* Where Δh is no more than round-off, γ* returns to 2. */
    const real size = dot_product(j, j) + dot_product(m->b, m->b) + m->excess * m->excess;
    d.imbalance = (sh + hh) / (hh + (size * (16 * EPSILON * EPSILON) + SCALAR(1e-30)));
    return d;
}

INLINE void collide_fluid(real f[CHANNELS], const Moments *m, const real j[3], const Site *site) {
    const Departure d = departure_of(f, m, j);
    const scalar keep = 1 - site->constants[RATE_FLUID];
    const real keep_higher = keep - keep * d.imbalance; /* 1 − β γ* */
    Split next;
    next.rest = keep_higher * d.higher.rest + (keep * d.stress.rest + d.balanced.rest);
    EACH(p, FLUID_PAIRS) {
        next.even[p] =
            keep_higher * d.higher.even[p] + (keep * d.stress.even[p] + d.balanced.even[p]);
        next.odd[p] = keep_higher * d.higher.odd[p] + d.balanced.odd[p];
    }
    fluid_assign(f, &next);
}

INLINE real gamma_of(const real held[CHANNELS], const Site *site) {
    real f[CHANNELS], j[3];
    EACH(k, CHANNELS) f[k] = held[k];
    const Moments m = begin_collision(f, site, j);
    return 2 - (2 - 2 / site->constants[RATE_FLUID]) * departure_of(f, &m, j).imbalance;
}
