/* The velocities and temperatures of boundaries: the host's side of kernels/motion.cl. */
#ifndef ALFVEN_SOLVER_MOTION_H
#define ALFVEN_SOLVER_MOTION_H

#include "base/text.h"
#include "solver/solver.h"

/* A face's mover has the face's number, and the bodies follow. */
enum { FIRST_BODY_MOVER = FACE_COUNT };

static inline int motion_of_body(int body) {
    return FIRST_BODY_MOVER - 1 + body;
}

bool motion_moves(const SolverOptions *options, int mover);
bool motion_is_unsteady(const SolverOptions *options, int mover);
bool motion_moves_solids(const SolverOptions *options);
/* The values that a point keeps: 0 if nothing moves. */
int motion_terms(const SolverOptions *options);
/* Those of one mover at a point. False if one is not finite; it is then 0. */
bool motion_at(const SolverOptions *options, int mover, const double point[3], double *terms);

/* The same for the temperatures: 0 if there is none. */
int motion_heat_terms(const SolverOptions *options);
bool motion_heat_at(const SolverOptions *options, int mover, const double point[3], double *terms);

/* The tables of terms in time, and the vector and the term that one of them holds. */
int motion_times(const SolverOptions *options);
const SplitVector *motion_time_table(const SolverOptions *options, int table, int *term);

void motion_define(Text *source, const SolverOptions *options);

#endif
