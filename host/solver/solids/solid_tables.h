/* The tables that describe the solids of one slab. kernels/records.h has their records. */
#ifndef ALFVEN_SOLVER_SOLID_TABLES_H
#define ALFVEN_SOLVER_SOLID_TABLES_H

#include "base/list.h"
#include "solver/faces/ghosts.h"

/* A list that grows. */
typedef LIST(char) Table; /* of bytes */

typedef struct {
    Table parts[SOLID_PARTS];
    Table body_rows; /* BodyRow, ascending */
    Table regions;   /* an int for each cut node */
    size_t nodes, links;
    /* The loads that a uniform excess of density, of 1, exerts. */
    double unit_loads[MAX_SOLIDS][LOAD_VALUES];
} SolidTables;

/* Start from zeros, and free them even after a failure. */
Status solid_tables_fill(const SolverOptions *options, const Ghosts *ghosts, const Frame *frame,
                         SolidTables *tables);
void solid_tables_free(SolidTables *tables);

/* About what these planes' tables and memory take on the device. */
size_t solid_tables_estimate(const SolverOptions *options, const Layout *layout, int first_plane,
                             int planes);

#endif
