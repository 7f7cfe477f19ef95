/* The folder of a study, with a run in a subfolder for each grid. convergence.json says from the
 * start which case and grids it is for, so that it can be continued. All of this is for rank 0. */
#ifndef ALFVEN_CONVERGE_RECORD_H
#define ALFVEN_CONVERGE_RECORD_H

#include "converge/study.h"
#include "run/run.h"

/* "grid-64", and its path in a folder. For free(). */
char *record_run_name(int nodes);
char *record_run_path(const char *folder, int nodes);

/* *case_text, for free(), is NULL if the folder holds no study. Returns the format's version. */
double record_read(const char *folder, char **case_text, int grids[GRID_COUNT]);

/* Locks the folder. Unless it holds this same study and `force` is not given, it must be vacant as
 * for a run, and is cleared. *continues tells which. */
Status record_open(const RunOptions *options, const Study *study, Folder **folder, bool *continues);

/* What is known before the runs, for cJSON_Delete. */
cJSON *record_json(const Study *study);
Status record_write(const Folder *folder, const cJSON *record);

#endif
