/* The partial entropic collision of Flint and Vahala. With β = ω/2, and f − f⁰ split into Δs,
 * which carries the stress, and the rest, Δh:
 *
 *     γ* = 1/β − (2 − 1/β) <Δs|Δh> / <Δh|Δh>,   <a|b> = Σ a b / f⁰
 *     f ← f − 2β Δs − β γ* Δh */

typedef struct {
    Split balanced, higher; /* f⁰, as it is stored, and Δh */
    Hermite stress;         /* that of f − f⁰ */
    real imbalance;         /* <Δs + Δh|Δh> / <Δh|Δh>, which is 0 for γ* = 2 */
} Departure;

/* Δs of pair p, which is even. At rest it is minus the trace. */
INLINE real add_stress_carrier(real sum, scalar share, const Hermite *h, int p) {
    constant scalar *c = fluid_c[p];
    const bool corner = c[0] * c[1] * c[2] != 0;
    EACH_ENTRY(a, b) {
        const scalar weight = p < DIMENSIONS ? SCALAR(0.5) : a == b || corner ? 0 : SCALAR(0.25);
        if (weight * c[a] * c[b] != 0)
            sum += (share * weight * c[a] * c[b]) * h->stress[a][b];
    }
    return sum;
}

/* Adds half of a pair's terms to <Δs|Δh> and <Δh|Δh>. It needs one division, by f⁰(c) f⁰(−c). */
INLINE void add_products(real *sh, real *hh, const Departure *d, int p, real offset) {
    const real even = d->balanced.pairs[p].even + offset, odd = d->balanced.pairs[p].odd;
    const Pair h = d->higher.pairs[p];
    const real inverse = 1 / (even * even - odd * odd);
    const real along_even = h.even * even - h.odd * odd, along_odd = h.odd * even - h.even * odd;
    *hh += (h.even * along_even + h.odd * along_odd) * inverse;
    *sh += (add_stress_carrier(ZERO, 1, &d->stress, p) * along_even) * inverse;
}

/* Δh has no mass, momentum or stress, which fixes it at rest and on the axes. Taking it from that,
 * and not from f, keeps a large γ* from amplifying round-off in the conserved moments. */
INLINE Departure departure_of(const Arrival *in, const Site *site) {
    const Hermite ideal = fluid_equilibrium(&in->m, in->sums.j, 1, site);
    const Hermite ambient = ambient_stress(site, 1);
    const Split unstored = hermite_split(&ambient);
    Departure d;
    EACH_ENTRY(a, b) d.stress.stress[a][b] = in->sums.stress[a][b] - ideal.stress[a][b];
    d.higher.rest = ZERO;
    EACH(a, DIMENSIONS) d.higher.pairs[a].even = d.higher.pairs[a].odd = ZERO;
    real sh = ZERO, hh = ZERO, evens = ZERO;
    EACH(i, FLUID_PAIRS) {
        const int p = FLUID_PAIRS - 1 - i;
        constant scalar *c = fluid_c[p];
        const Pair balanced = d.balanced.pairs[p] = hermite_pair(&ideal, p);
        evens += balanced.even;
        if (p >= DIMENSIONS) {
            const real forth = in->f[2 * p + 1], back = in->f[2 * p + 2];
            const Pair h = {SCALAR(0.5) * (forth + back) -
                                add_stress_carrier(balanced.even, 1, &d.stress, p),
                            SCALAR(0.5) * (forth - back) - balanced.odd};
            d.higher.pairs[p] = h;
            EACH(a, DIMENSIONS) {
                d.higher.pairs[a].even = add_times(d.higher.pairs[a].even, -c[a] * c[a], h.even);
                d.higher.pairs[a].odd = add_times(d.higher.pairs[a].odd, -c[a], h.odd);
            }
            d.higher.rest =
                add_times(d.higher.rest, 2 * (c[0] * c[0] + c[1] * c[1] + c[2] * c[2] - 1), h.even);
        }
        add_products(&sh, &hh, &d, p, fluid_weight[p] + unstored.pairs[p].even);
    }
    d.balanced.rest = hermite_rest(&ideal, evens);
    const real rest =
        d.higher.rest / (2 * d.balanced.rest + 2 * (FLUID_REST_WEIGHT + unstored.rest));
    sh -= stress_trace(&d.stress) * rest;
    hh += d.higher.rest * rest;

    /* Where Δh is no more than round-off, γ* returns to 2. */
    const real size =
        dot_product(ideal.j, ideal.j) + dot_product(in->m.b, in->m.b) + ideal.excess * ideal.excess;
    d.imbalance = (sh + hh) / (hh + (size * (16 * EPSILON * EPSILON) + SCALAR(1e-30)));
    return d;
}

INLINE Outcome collide_fluid(const Arrival *in, const Site *site) {
    const Departure d = departure_of(in, site);
    const scalar keep = 1 - site->constants[RATE_FLUID];
    const real keep_higher = keep - keep * d.imbalance; /* 1 − β γ* */
    Split next;
    next.rest = keep_higher * d.higher.rest + (d.balanced.rest - keep * stress_trace(&d.stress));
    EACH(p, FLUID_PAIRS) {
        const Pair balanced = d.balanced.pairs[p], h = d.higher.pairs[p];
        next.pairs[p].even =
            keep_higher * h.even + add_stress_carrier(balanced.even, keep, &d.stress, p);
        next.pairs[p].odd = keep_higher * h.odd + balanced.odd;
    }
    return outcome_of_split(&next);
}

INLINE real gamma_of(const real f[CHANNELS], const Site *site) {
    const Arrival in = arrival_of(f, site);
    return 2 - (2 - 2 / site->constants[RATE_FLUID]) * departure_of(&in, site).imbalance;
}
