/* Which means and covariances of a model's fields are gathered. */
#ifndef ALFVEN_SOLVER_AVERAGE_LAYOUT_H
#define ALFVEN_SOLVER_AVERAGE_LAYOUT_H

#include "base/fields.h"

enum { MAX_MOMENTS = 3 * MAX_FIELDS, MAX_AVERAGED = 9 * FIELD_COUNT, AVERAGED_ZERO = -1 };

/* The mean of one field, or the covariance of two. */
typedef struct {
    char name[96];
    const FieldDeclaration *fields[2]; /* the second is NULL for a mean */
    int components;                    /* 1, 3, or 9 by rows */
    int values[9];                     /* by component: an index of the layout, or AVERAGED_ZERO */
} Moment;

/* A node's values are the means of the places, and then the covariances of pairs of them. */
typedef struct {
    int places[FIELD_COUNT], place_count; /* ascending */
    int pairs[MAX_AVERAGED][2];           /* by value, of the covariances: indices of `places` */
    int value_count;
    Moment moments[MAX_MOMENTS];
    int moment_count;
} AverageLayout;

/* Every field has its mean. A vector has the covariances of its components, and a scalar or a curl
 * its variance. The velocity also has covariances with the other vectors and scalars, which are
 * their turbulent fluxes. The table must outlive the layout. */
void average_layout(const FieldTable *table, const Grid *grid, AverageLayout *layout);

#endif
