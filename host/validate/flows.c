/* Flows with no field. */
#include "validate/checks.h"

#include <math.h>

/* A component of u on the centre line that crosses it, which lies between two lines of nodes. */
static double on_centre_line(const Trial *trial, int component, int index) {
    const int n = trial->c->grid.n[0], across = component == 0 ? 1 : n;
    const double *u = trial->values[FIELD_VELOCITY + component];
    const int below = (n / 2 - 1) * across + index * (n / across);
    return (9 * (u[below] + u[below + across]) - u[below - across] - u[below + 2 * across]) / 16;
}

/* The top of the parabola through the greatest value of sign·u and its neighbours. */
static double extreme(const Trial *trial, int component, double sign) {
    int best = 1;
    for (int i = 2; i < trial->c->grid.n[0] - 1; i++)
        if (sign * on_centre_line(trial, component, i) >
            sign * on_centre_line(trial, component, best))
            best = i;
    const double before = on_centre_line(trial, component, best - 1),
                 top = on_centre_line(trial, component, best),
                 after = on_centre_line(trial, component, best + 1);
    return top - pow(after - before, 2) / (8 * (before - 2 * top + after));
}

/* Botella and Peyret, Computers & Fluids 27, 421 (1998). */
static Status cavity(Trial *trial) {
    TRY(trial_start(trial, ";"));
    TRY(trial_finish(trial));
    TRY(trial_read(trial));
    trial_near(trial, extreme(trial, 0, -1), -0.388570, 0.005, "least u");
    trial_near(trial, extreme(trial, 1, 1), 0.376945, 0.005, "greatest v");
    trial_near(trial, extreme(trial, 1, -1), -0.527077, 0.005, "least v");
    return STATUS_OK;
}

/* The plan warns that `regularized` is unstable under this lid. */
const CheckRow cavity_rows[] = {
    {NULL,
     cavity,
     "cavity",
     NULL,
     DEFAULT_2D "|" D2Q5("bgk") "|" D2Q5("mrt") "|" D2Q5("blended"),
     NULL,
     {0}},
    {0},
};
