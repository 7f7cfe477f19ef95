/* f ← f − ω (f − f⁰) */

INLINE Outcome collide_fluid(const Arrival *in, const Site *site) {
    const scalar omega = site->constants[RATE_FLUID];
    Outcome outcome = outcome_of(fluid_equilibrium(&in->m, in->sums.j, omega, site));
    outcome.keeps = true;
    outcome.keep = 1 - omega;
    return outcome;
}
