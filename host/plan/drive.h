/* What a force will do to a fluid with no field, estimated before the run. */
#ifndef ALFVEN_PLAN_DRIVE_H
#define ALFVEN_PLAN_DRIVE_H

#include "plan/scales.h"

/* All zero without a force. */
typedef struct {
    double force; /* the greatest of any component that moves the fluid */
    double speed; /* that it reaches from rest, if the flow stays laminar */
    /* A flow of this speed would compress the fluid as much as the force does, where pressure has
     * to hold it. */
    double head;
    double rate; /* at which it changes, in radians per unit time */
} Drive;

Drive drive_estimate(const Case *c, const Scales *scales, double duration);

/* The rate of anything that changes in time, given as a share of its peak. */
double drive_rate(double (*share_at)(const void *context, double elapsed), const void *context,
                  double duration);

#endif
