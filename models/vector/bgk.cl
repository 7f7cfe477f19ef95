/* f ← f − ω (f − f⁰) */

INLINE void collide_fluid(real f[CHANNELS], const Moments *m, const real j[3], const Site *site) {
    const scalar omega = site->constants[RATE_FLUID];
    const Split gain = fluid_equilibrium(m, j, omega);
    fluid_mix(f, 1 - omega, &gain);
}
