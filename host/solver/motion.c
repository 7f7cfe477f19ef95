#include "solver/motion.h"

#include "base/integers.h"

#include <math.h>

static int mover_count(const SolverOptions *options) {
    return FIRST_BODY_MOVER + (options->solids ? options->solids->body_count : 0);
}

static const SplitVector *velocity_of(const SolverOptions *options, int mover) {
    return mover < FIRST_BODY_MOVER ? &options->drives[mover].formula
                                    : &options->materials[mover - FIRST_BODY_MOVER].velocity;
}

static int terms_in_time(const SplitVector *vector) {
    int count = 0;
    for (int term = 0; term < vector->term_count; term++)
        count += (vector->varies[term] & TERM_IN_TIME) != 0;
    return count;
}

bool motion_moves(const SolverOptions *options, int mover) {
    return velocity_of(options, mover)->term_count > 0;
}

bool motion_is_unsteady(const SolverOptions *options, int mover) {
    return terms_in_time(velocity_of(options, mover)) > 0;
}

bool motion_moves_solids(const SolverOptions *options) {
    for (int mover = FIRST_BODY_MOVER; mover < mover_count(options); mover++)
        if (motion_moves(options, mover))
            return true;
    return false;
}

int motion_terms(const SolverOptions *options) {
    int most = 0;
    for (int mover = 0; mover < mover_count(options); mover++) {
        const SplitVector *velocity = velocity_of(options, mover);
        const int in_time = terms_in_time(velocity);
        if (velocity->term_count > 0)
            most = int_max(int_max(most, options->grid->dimensions),
                           in_time ? velocity->term_count - in_time : 0);
    }
    return most;
}

bool motion_at(const SolverOptions *options, int mover, const double point[3], double *terms) {
    const SplitVector *velocity = velocity_of(options, mover);
    int count = 0;
    if (terms_in_time(velocity) > 0) {
        for (int term = 0; term < velocity->term_count; term++)
            if (!(velocity->varies[term] & TERM_IN_TIME))
                terms[count++] = velocity->evaluate_at(velocity->context, term, point);
    } else if (velocity->term_count > 0) {
        for (; count < options->grid->dimensions; count++)
            terms[count] = velocity->evaluate_at(velocity->context, -1 - count, point) *
                           options->units.dt / options->units.dx;
    }
    bool finite = true;
    for (int i = 0; i < count; i++) {
        finite &= isfinite(terms[i]) != 0;
        terms[i] = isfinite(terms[i]) ? terms[i] : 0;
    }
    return finite;
}

int motion_times(const SolverOptions *options) {
    int count = 0;
    for (int mover = 0; mover < mover_count(options); mover++)
        count += terms_in_time(velocity_of(options, mover));
    return count;
}

const SplitVector *motion_time_table(const SolverOptions *options, int table, int *term) {
    for (int mover = 0;; mover++) {
        const SplitVector *velocity = velocity_of(options, mover);
        for (*term = 0; *term < velocity->term_count; ++*term)
            if ((velocity->varies[*term] & TERM_IN_TIME) && table-- == 0)
                return velocity;
    }
}

void motion_define(Text *source, const SolverOptions *options) {
    text_printf(source,
                "#define MOTION_TERMS %d\n#define MOTION_TIMES %d\n#define FIRST_BODY_MOVER %d\n"
                "#define SOLIDS_MOVE %d\n#define UNSTEADY_MOTIONS",
                motion_terms(options), motion_times(options), FIRST_BODY_MOVER,
                motion_moves_solids(options));
    for (int mover = 0, table = 0; mover < mover_count(options); mover++) {
        const SplitVector *velocity = velocity_of(options, mover);
        if (terms_in_time(velocity) == 0)
            continue;
        text_printf(source, " { const real term[] = {");
        for (int term = 0, place = 0; term < velocity->term_count; term++) {
            if (velocity->varies[term] & TERM_IN_TIME)
                text_printf(source, "TIME(%d), ", table++);
            else
                text_printf(source, "place[%d], ", place++);
        }
        text_printf(source, "};");
        for (int axis = 0; axis < options->grid->dimensions; axis++)
            text_printf(source, " MOVE(%d, %d, %s)", mover, axis,
                        velocity->code[axis] ? velocity->code[axis] : "ZERO");
        text_printf(source, " }");
    }
    text_printf(source, "\n");
}
