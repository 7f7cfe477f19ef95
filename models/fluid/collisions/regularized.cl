/* Relaxes the stress at ω and rebuilds f from ρ, ρu and the stress, which resets the ghosts. */

INLINE Outcome collide_fluid(const Arrival *in, const Site *site) {
    const scalar omega = site->constants[RATE_FLUID];
    const Hermite gain = fluid_equilibrium(&in->m, in->sums.j, omega, site);
    Hermite next = in->sums;
    EACH_ENTRY(a, b) next.stress[a][b] = (1 - omega) * next.stress[a][b] + gain.stress[a][b];
    return outcome_of(next);
}
