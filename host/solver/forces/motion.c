#include "solver/forces/motion.h"

#include "base/integers.h"

#include <math.h>

static int mover_count(const SolverOptions *options) {
    return FIRST_BODY_MOVER + (options->solids ? options->solids->body_count : 0);
}

static const SplitVector *velocity_of(const SolverOptions *options, int mover) {
    return mover < FIRST_BODY_MOVER ? &options->drives[mover].formula
                                    : &options->materials[mover - FIRST_BODY_MOVER].velocity;
}

static const SplitVector *temperature_of(const SolverOptions *options, int mover) {
    static const SplitVector none = {0};
    return options->thermal ? &options->thermal[mover].formula : &none;
}

/* The movers' velocities, and then their temperatures. */
static const SplitVector *formula_at(const SolverOptions *options, int index) {
    const int count = mover_count(options);
    return index < count ? velocity_of(options, index) : temperature_of(options, index - count);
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

int motion_heat_terms(const SolverOptions *options) {
    int most = options->scheme->choice.temperature;
    for (int mover = 0; mover < mover_count(options); mover++) {
        const SplitVector *temperature = temperature_of(options, mover);
        if (terms_in_time(temperature) > 0)
            most = int_max(most, temperature->term_count - terms_in_time(temperature));
    }
    return most;
}

/* A steady formula gives its components, times `per` over `length`. */
static bool terms_at(const SplitVector *formula, int components, double per, double length,
                     const double point[3], double *terms) {
    int count = 0;
    if (terms_in_time(formula) > 0) {
        for (int term = 0; term < formula->term_count; term++)
            if (!(formula->varies[term] & TERM_IN_TIME))
                terms[count++] = formula->evaluate_at(formula->context, term, point);
    } else if (formula->term_count > 0) {
        for (; count < components; count++)
            terms[count] = formula->evaluate_at(formula->context, -1 - count, point) * per / length;
    }
    bool finite = true;
    for (int i = 0; i < count; i++) {
        finite &= isfinite(terms[i]) != 0;
        terms[i] = isfinite(terms[i]) ? terms[i] : 0;
    }
    return finite;
}

bool motion_at(const SolverOptions *options, int mover, const double point[3], double *terms) {
    return terms_at(velocity_of(options, mover), options->grid->dimensions, options->units.dt,
                    options->units.dx, point, terms);
}

bool motion_heat_at(const SolverOptions *options, int mover, const double point[3], double *terms) {
    return terms_at(temperature_of(options, mover), 1, 1, 1, point, terms);
}

int motion_times(const SolverOptions *options) {
    int count = 0;
    for (int index = 0; index < 2 * mover_count(options); index++)
        count += terms_in_time(formula_at(options, index));
    return count;
}

const SplitVector *motion_time_table(const SolverOptions *options, int table, int *term) {
    for (int index = 0;; index++) {
        const SplitVector *formula = formula_at(options, index);
        for (*term = 0; *term < formula->term_count; ++*term)
            if ((formula->varies[*term] & TERM_IN_TIME) && table-- == 0)
                return formula;
    }
}

/* Opens a block that has the terms of an unsteady formula. False for a steady one. */
static bool list_terms(Text *source, const SplitVector *formula, int *table) {
    if (terms_in_time(formula) == 0)
        return false;
    text_printf(source, " { const real term[] = {");
    for (int term = 0, place = 0; term < formula->term_count; term++) {
        if (formula->varies[term] & TERM_IN_TIME)
            text_printf(source, "TIME(%d), ", (*table)++);
        else
            text_printf(source, "place[%d], ", place++);
    }
    text_printf(source, "};");
    return true;
}

void motion_define(Text *source, const SolverOptions *options) {
    text_printf(source,
                "#define MOTION_TERMS %d\n#define MOTION_TIMES %d\n#define FIRST_BODY_MOVER %d\n"
                "#define SOLIDS_MOVE %d\n#define UNSTEADY_MOTIONS",
                motion_terms(options), motion_times(options), FIRST_BODY_MOVER,
                motion_moves_solids(options));
    int table = 0;
    for (int mover = 0; mover < mover_count(options); mover++) {
        const SplitVector *velocity = velocity_of(options, mover);
        if (!list_terms(source, velocity, &table))
            continue;
        for (int axis = 0; axis < options->grid->dimensions; axis++)
            text_printf(source, " MOVE(%d, %d, %s)", mover, axis,
                        velocity->code[axis] ? velocity->code[axis] : "ZERO");
        text_printf(source, " }");
    }
    text_printf(source, "\n#define HEAT_TERMS %d\n#define UNSTEADY_TEMPERATURES",
                motion_heat_terms(options));
    for (int mover = 0; mover < mover_count(options); mover++)
        if (list_terms(source, temperature_of(options, mover), &table))
            text_printf(source, " WARM(%d, %s) }", mover, temperature_of(options, mover)->code[0]);
    text_printf(source, "\n");
}
