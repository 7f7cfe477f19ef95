/* What `alfven run`, `resume` and `check` do. All three are collective. */
#ifndef ALFVEN_RUN_RUN_H
#define ALFVEN_RUN_RUN_H

#include "case/case.h"

typedef struct {
    const char *source; /* a case file or a bundled name; not for run_resume */
    const char *folder; /* for run_case, NULL means out/<case name> */
    Overrides overrides;
    const char *device;  /* NULL for the default */
    const char *drawing; /* for run_check: where to draw the solids, or NULL */
    bool force, quiet;
} RunOptions;

/* These two expect signals_watch to have been called. */
Status run_case(const RunOptions *options);
Status run_resume(const RunOptions *options);

/* Prints the plan on standard output, and logs the warnings that a run would. Without any device
 * it still succeeds; with one that cannot take the run, it fails after printing. */
Status run_check(const RunOptions *options);

#endif
