/* The energy balance: whether the change of the energy is what forces, walls and dissipation
 * account for. It picks the steps at which it looks, so output has no say in it. */
#ifndef ALFVEN_HEALTH_BALANCE_H
#define ALFVEN_HEALTH_BALANCE_H

#include "plan/plan.h"
#include "store/carried.h"

/* What changes the energy, per step. */
enum { RATE_NET, RATE_GROSS, RATE_DOUBT, RATE_COUNT };

/* All doubles, so that a checkpoint can carry them. Zero before the first look. */
typedef struct {
    double looks, step, gap;                 /* so far; of the last; about that to the next */
    double energy, rates[RATE_COUNT], trend; /* at the last look; `trend` is of the net rate */
    /* Since the first look: the change of the energy, and the integrals of the rates. */
    double change, totals[RATE_COUNT];
    double leeway; /* the most that the state itself has left uncertain */
    /* Where the imbalance was furthest beyond what the rates leave uncertain. */
    double excess, worst_step, worst_change, worst_expected;
    /* The share of the present energy that is missing beyond doubt, and the greatest energy. */
    double damped, most_energy;
} Balance;

enum { BALANCE_CARRIED = 15 };
void balance_carried(Balance *balance, Carried carried[BALANCE_CARRIED]);

int64_t balance_next(const Balance *balance);
void balance_look(Balance *balance, const Plan *plan, int64_t step, const Diagnostics *d);
bool balance_is_lost(const Balance *balance);
/* Whether a loss that is small beside the dissipation has added up in the last state, `d`. */
bool balance_is_damped(const Balance *balance, const Plan *plan, const Diagnostics *d);

#endif
