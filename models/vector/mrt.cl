/* Relaxes the shear stress at ω, and the bulk stress, the third-order and the higher Hermite
 * moments at their own rates. What f has beyond its expansion to second order is of third order
 * where it is odd, and of higher order where it is even; only D3Q27 has odd moments of fifth. */

/* ca (cb² − 1/3)(cc² − 1/3), whose weighted square sums to 4/243. */
INLINE scalar fifth_hermite(int p, int a) {
    const scalar b = fluid_c[p][(a + 1) % 3], c = fluid_c[p][(a + 2) % 3];
    return fluid_c[p][a] * (b * b - SCALAR(1.0) / 3) * (c * c - SCALAR(1.0) / 3);
}

INLINE void collide_fluid(real f[CHANNELS], const Moments *m, const real j[3], const Site *site) {
    const scalar shear = 1 - site->constants[RATE_FLUID], bulk = 1 - site->constants[RATE_BULK];
    const scalar third = 1 - site->constants[RATE_THIRD], higher = 1 - site->constants[RATE_HIGHER];

    /* Relax everything at the ghost rates; the expansion puts the lower moments right. */
    const Stress ideal = ideal_stress(m, j, 1);
    Stress stress = stress_departure(f, m, &ideal);
    const real mean = stress_trace(&stress) * ((bulk - shear) / DIMENSIONS);
    EACH_ENTRY(a, b) {
        stress.at[a][b] = (1 - higher) * ideal.at[a][b] + (shear - higher) * stress.at[a][b] +
                          (a == b ? mean : ZERO);
    }
    real momentum[3];
    EACH(a, 3) momentum[a] = (1 - third) * j[a];
    Split next = fluid_expansion((1 - higher) * m->excess, momentum, &stress);
    next.rest += higher * f[0];
    EACH(p, FLUID_PAIRS) {
        next.even[p] += (higher / 2) * (f[2 * p + 1] + f[2 * p + 2]);
        next.odd[p] += (third / 2) * (f[2 * p + 1] - f[2 * p + 2]);
    }

    EACH(a, FLUID_PAIRS == 13 ? 3 : 0) {
        real moment = ZERO;
        EACH(p, FLUID_PAIRS) {
            moment = add_times(moment, fifth_hermite(p, a), f[2 * p + 1] - f[2 * p + 2]);
        }
        moment *= (higher - third) * (SCALAR(243.0) / 4);
        EACH(p, FLUID_PAIRS) {
            next.odd[p] = add_times(next.odd[p], fluid_weight[p] * fifth_hermite(p, a), moment);
        }
    }
    fluid_assign(f, &next);
}
