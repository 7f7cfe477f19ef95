/* What the tests of the analysis layer share. */
#ifndef ALFVEN_TESTS_ANALYSIS_SUPPORT_H
#define ALFVEN_TESTS_ANALYSIS_SUPPORT_H

#include "analysis/waves.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#define assert_near(value, expected, tolerance)                                                    \
    do {                                                                                           \
        const double value_ = (value), expected_ = (expected);                                     \
        if (!(fabs(value_ - expected_) <= (tolerance)))                                            \
            fail_msg("%s is %.12g, not %.12g within %g", #value, value_, expected_,                \
                     (double)(tolerance));                                                         \
    } while (0)

/* In [−1, 1], without pattern. */
double irregular(size_t index);

/* Sets values[FIELD_VELOCITY + c] and values[FIELD_MAGNETIC + c], which start at zero. `phase` is
 * the position in radians of the box: 2π (x − origin)/size; `unit` is 2π/size. */
typedef void Formula(const double phase[3], const double unit[3], size_t node,
                     double values[FIELD_COUNT]);

/* A periodic grid off the origin, a transform, and fields from a formula. It must not be moved. */
typedef struct {
    Grid grid;
    Waves waves;
    FieldSource source;
    Formula *formula;
} Bench;

typedef struct {
    int dimensions, n[3];
    bool hexagonal;
} Shape;

void bench_create(Shape shape, bool is_double, Formula *formula, Bench *bench);
void bench_free(Bench *bench);
void bench_evaluate(const Bench *bench, Formula *formula, size_t node, double values[FIELD_COUNT]);
/* The value at a node in one of the transform's arrays. */
double bench_array(const Bench *bench, int index, size_t node);

#endif
