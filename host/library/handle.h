/* What an alfven_simulation holds, and its life. */
#ifndef ALFVEN_LIBRARY_HANDLE_H
#define ALFVEN_LIBRARY_HANDLE_H

#include "health/health.h"
#include "library/request.h"
#include "run/pace.h"
#include "run/row.h"
#include "store/snapshot.h"

/* Stands in for a Field, as DATASET_FLUX does: the positions along x, and then y and z. */
enum { DATASET_AXIS = DATASET_POINTS + 1 };

typedef struct {
    alfven_field shown;
    Dataset dataset;
    double unit; /* of a settable field: what 1 in the solver's units comes to */
} NamedField;

struct alfven_simulation {
    Caller caller;
    char **settings; /* the caller's, copied */
    char *device;    /* as chosen, or NULL */
    Job *job;
    Simulation *simulation; /* the job's */
    /* Why the case has no time step until alfven_set gives it a speed; or NULL. */
    char *lacks_speed;
    bool free_precision; /* the case leaves it open */
    NamedField fields[MOST_DATASETS + 3];
    size_t field_count;
    Pace pace;
    DiagnosticsRow row; /* of the last healthy measurement */
    Health health;
    Text warned;          /* the kinds of verdict that the caller has had since the state was set */
    double first_density; /* NAN until the state that was set has been measured */
    bool diverged, has_own_density;
};

/* Runs a task for the simulation's caller. It refuses NULL. */
Status handle_serve(alfven_simulation *handle, Status (*task)(void *context), void *context);

/* Makes the simulation anew at step 0, for this speed. A failure changes nothing. */
Status handle_replan(alfven_simulation *handle, double speed);
/* After the state has been replaced. */
void handle_forget_history(alfven_simulation *handle);
/* Leaves this step's diagnostics in simulation->healthy and in the row. */
Status handle_measure(alfven_simulation *handle);

/* NULL if there is no such field. */
const NamedField *handle_field(const alfven_simulation *handle, const char *name);
/* Refuses an unknown name, a wrong count, and with `setting` a field that follows from others. */
Status handle_match(const alfven_simulation *handle, const alfven_array *array, bool setting,
                    const NamedField **field);

#endif
