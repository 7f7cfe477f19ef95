/* Inlets, open faces and walls that move in time: how they start, whether what enters can leave,
 * and their formulas for the solver. */
#ifndef ALFVEN_PLAN_OPENINGS_H
#define ALFVEN_PLAN_OPENINGS_H

#include "base/text.h"
#include "plan/formula.h"
#include "plan/throughflow.h"

typedef struct {
    Throughflow flow;
    VectorFormula *formulas[FACE_COUNT];
    double start_steps[FACE_COUNT]; /* of a smooth start, or 0 */
    double flow_rates[FACE_COUNT];  /* of the inlets at the start, roughly */
    bool has_jump;                  /* in an inlet's profile, or between it and a wall */
    Text stranded;                  /* a warning of an inlet with too little way out, or empty */
} Openings;

/* After a survey: a bit for each face that disagrees with the initial state. */
Status openings_compare(const Case *c, const Solids *solids, Initial *initial, unsigned *faces);

/* Raises the scales to the speeds of the faces. Refuses an inlet that has no way out.
 * openings_free follows even a failure. */
Status openings_create(const Case *c, const Solids *solids, const Timeline *timeline,
                       const Scheme *scheme, Scales *scales, Openings *openings);
void openings_free(Openings *openings);

/* They point into the openings. */
void openings_for_solver(const Openings *openings, FaceDrive drives[FACE_COUNT]);
/* The step by which every smooth start is over. */
double openings_last_start(const Openings *openings);

/* A face's line of the plan. */
void openings_describe(const Openings *openings, const Case *c, const Timeline *timeline, int face,
                       Text *text);

#endif
