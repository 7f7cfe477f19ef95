/* What inlets, open faces and walls that move in time will do to the fluid, estimated before the
 * run. */
#ifndef ALFVEN_PLAN_THROUGHFLOW_H
#define ALFVEN_PLAN_THROUGHFLOW_H

#include "plan/scales.h"

/* All zero without such faces. */
typedef struct {
    double speed;  /* the greatest of any of them */
    double driven; /* that their pressures give the flow, if it stays laminar */
    double head;   /* a flow of this speed would compress the fluid as much as they do */
    double rate;   /* at which they change, in radians per unit time */
} Throughflow;

Throughflow throughflow_estimate(const Case *c, const Solids *solids, const Scales *scales,
                                 double duration);

#endif
