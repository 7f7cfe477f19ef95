/* The field's collision. The odd part of g, which is Λ, relaxes at ωb
 * towards uB − Bu. The even part, which is B and the ghost moment M, relaxes at its own rate. */

#define LOCAL_RESISTIVITY (VARIABLE_RESISTIVITY || SOLIDS)

/* The symmetric and antisymmetric parts of Λ each supply half of the resistivity. */
INLINE real time_for(real resistivity, const Site *site) {
    const scalar symmetric = 1 / site->constants[RATE_FIELD];
    return larger(resistivity * (2 / THETA) + (1 - symmetric), REAL(0.500001));
}

#if VARIABLE_RESISTIVITY
INLINE real antisymmetric_time(real current, const Site *site) {
    return time_for(resistivity_at(current, site), site);
}

/* Solves J τa(J) = |Λ − Λᵀ|/θ. Since τa > ½ the root is bracketed, and bisection finds it however
 * steep the resistivity is, where plain iteration would not. */
INLINE real solve_antisymmetric_time(const Flux *departure, const Site *site) {
    real squared = ZERO;
    EACH_ENTRY(a, b) {
        const real skew = departure->at[a][b] - departure->at[b][a];
        squared += a == b ? ZERO : skew * skew;
    }
    const real goal = sqrt(squared) * (1 / THETA);
    real low = REAL(0.0), high = 2 * goal;
    real low_time = (real)(1 / site->constants[RATE_FIELD]);
    real high_time = antisymmetric_time(high, site);
#pragma unroll 1
    for (int i = 0; i < 10; i++) {
        const real middle = (low + high) * SCALAR(0.5), time = antisymmetric_time(middle, site);
        const real miss = middle * time - goal;
        low = miss < 0 ? middle : low;
        low_time = miss < 0 ? time : low_time;
        high = miss < 0 ? high : middle;
        high_time = miss < 0 ? high_time : time;
    }
    const real below = goal - low * low_time, span = high * high_time - low * low_time;
    return low_time + (high_time - low_time) * (span > 0 ? below / span : REAL(0.0));
}
#else
INLINE real solve_antisymmetric_time(const Flux *departure, const Site *site) {
    return time_for(site->resistivity, site);
}
#endif

/* The share of the odd part that a collision keeps. */
INLINE scalar odd_share(const Site *site) {
    return (1 - site->constants[RATE_FIELD]) * (BLENDED ? site->constants[RATE_FIELD_BLEND] : 1);
}

/* What the collision adds to that share of Λ. */
INLINE Flux flux_gain(const real f[CHANNELS], const Moments *m, const Site *site) {
    const scalar omega = site->constants[RATE_FIELD];
    const scalar share = BLENDED ? 1 - odd_share(site) : omega;
    Flux gain = ideal_flux(m, share, site);
#if HALL
    add_hall_flux(&gain, f, m, share, site);
#endif
#if BLENDED
    /* Before relaxing, Λ − Λ⁰ ← σ (Λ − Λ⁰) − (1 − σ) θ τb ∇B. */
    const scalar mixed = 1 - site->constants[RATE_FIELD_BLEND];
    EACH(a, DIMENSIONS) EACH(b, DIMENSIONS) {
        gain.at[a][b] += ((omega - 1) * mixed * THETA / omega) * side_slope(site, a, LAST_B(b));
    }
#endif
#if LOCAL_RESISTIVITY
    /* The antisymmetric part relaxes at 1/τa instead. */
    const Flux ideal = ideal_flux(m, 1, site);
    Flux departure = field_flux(f);
    EACH(a, DIMENSIONS) EACH(b, DIMENSIONS) departure.at[a][b] -= ideal.at[a][b];
    const real time = solve_antisymmetric_time(&departure, site), rate = 1 / time;
    EACH_ENTRY(a, b) {
        if (a == b)
            continue;
        const real skew = (departure.at[a][b] - departure.at[b][a]) * SCALAR(0.5);
#if BLENDED
        const real curl = side_slope(site, a, LAST_B(b)) - side_slope(site, b, LAST_B(a));
        /* As for τb, the lag would be unstable at a long time. */
        const real share_here = time < 1 ? (real)mixed : REAL(0.0);
        const real extra = ((1 - rate) * (1 - share_here) - odd_share(site)) * skew -
                           (THETA / 2) * (share_here * (time - 1) - mixed * (1 / omega - 1)) * curl;
#else
        const real extra = (omega - rate) * skew;
#endif
        gain.at[a][b] += extra;
        gain.at[b][a] -= extra;
    }
#endif
    return gain;
}

INLINE void field_collide(const real f[CHANNELS], const Moments *m, const Site *site) {
    const scalar odd_keep = odd_share(site);
    const scalar even_rate = site->constants[GHOST_TIME ? RATE_GHOST : RATE_FIELD];
    const scalar even_keep = 1 - even_rate;
    const Moments conducting = conducting_moments(m, site);
    const Flux gain = flux_gain(f, &conducting, site);
    const bool ideal = !LOCAL_RESISTIVITY && !BLENDED;
    EACH(b, DIMENSIONS) {
        const real gained = even_rate * m->b[b];
        emit(even_keep * recall(f, G(0, b), site) + FIELD_REST_WEIGHT * gained, G(0, b), site);
        EACH(p, FIELD_PAIRS) {
            const real forth = recall(f, G(2 * p + 1, b), site),
                       back = recall(f, G(2 * p + 2, b), site);
            const real even = field_weight[p] * gained;
            real next_forth = even_keep * forth + even, next_back = even_keep * back + even;
            if (GHOST_TIME) {
                next_forth += (odd_keep - even_keep) / 2 * (forth - back);
                next_back -= (odd_keep - even_keep) / 2 * (forth - back);
            }
            emit(add_field_flux(next_forth, 1, p, b, &gain, ideal), G(2 * p + 1, b), site);
            emit(add_field_flux(next_back, -1, p, b, &gain, ideal), G(2 * p + 2, b), site);
        }
    }
#if BLENDED
    EACH(a, DIMENSIONS) emit(m->b[a], LAST_B(a), site);
#endif
}
