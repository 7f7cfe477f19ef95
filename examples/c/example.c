/* Follows the Orszag-Tang vortex, and then reads its current. */
#include <alfven.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int status) {
    if (status == ALFVEN_OK)
        return;
    fprintf(stderr, "%s\n", alfven_message());
    exit(status);
}

int main(void) {
    alfven_options options = ALFVEN_OPTIONS_INIT;
    options.overrides = (const char *[]){"domain.grid=64", NULL};
    alfven_simulation *simulation = NULL;
    check(alfven_create("orszag-tang", &options, &simulation));

    for (int tenths = 0; tenths <= 3; tenths++) {
        double energy = 0;
        check(alfven_advance_to(simulation, tenths / 10.0));
        check(alfven_diagnostic(simulation, "kinetic_energy", &energy));
        printf("t = %.1f: kinetic energy %.6f\n", alfven_time(simulation), energy);
    }

    static double current[64][64];
    check(alfven_get(simulation, "current", &current[0][0], sizeof current / sizeof(double)));
    printf("current at the centre: %.6f\n", current[32][32]);
    alfven_close(simulation);
    return 0;
}
