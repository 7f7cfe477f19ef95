/* libalfven: a lattice Boltzmann solver for magnetohydrodynamics.
 *
 * Text is UTF-8, and values are in the case's units, as in its results. Any thread may call any
 * function, but only one at a time may use a given simulation. Later versions may add values to the
 * enumerations, and members at the end of alfven_options, alfven_event and alfven_field. */
#ifndef ALFVEN_H
#define ALFVEN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(_WIN32) && defined(ALFVEN_EXPORTS)
#define ALFVEN_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define ALFVEN_API __attribute__((visibility("default")))
#else
#define ALFVEN_API
#endif

/* What the functions that can fail return. They are the program's exit statuses. */
enum {
    ALFVEN_OK = 0,
    ALFVEN_INVALID = 2,     /* a bad case, option or argument */
    ALFVEN_NO_RESOURCE = 3, /* no device, a device that failed, or not enough memory */
    ALFVEN_DIVERGED = 4,
    ALFVEN_IO = 5,
    ALFVEN_STOPPED = 128, /* by the listener; plus the signal's number, if it gave one */
};

/* The cause and the fix of the failure that this thread's last call returned. */
ALFVEN_API const char *alfven_message(void);
/* As "1.2.3". */
ALFVEN_API const char *alfven_version(void);

/* ---- Listening ---- */

enum {
    ALFVEN_EVENT_NOTE = 0,     /* `text` is a remark */
    ALFVEN_EVENT_WARNING = 1,  /* `text` is a reason to doubt the case or its results */
    ALFVEN_EVENT_PLAN = 2,     /* `text` is the plan that alfven_check made */
    ALFVEN_EVENT_SETUP = 3,    /* `text` says what a wait is for, as for the kernel compiler */
    ALFVEN_EVENT_FOLDER = 4,   /* `text` is the folder that a run's results go to */
    ALFVEN_EVENT_PROGRESS = 5, /* the numbers are set; it comes a few times a second. `text` is
                                  the key that may end the run before last_step, or empty */
    ALFVEN_EVENT_POLL = 6,     /* no news: the last chance to reply before more steps */
    ALFVEN_EVENT_RESULT = 7,   /* `text` is the table that alfven_converge made */
};

typedef struct {
    int kind;         /* ignore those that you do not know */
    const char *text; /* never NULL; it lasts until the listener returns */
    int64_t step;
    int64_t last_step; /* of this run or advance */
    double time;
    double mlups; /* millions of node updates per second */
    /* Of the run's time, from 0 to 1. With time.adapt, last_step is only an estimate. */
    double share;
} alfven_event;

/* A listener's replies. One to stop holds for the rest of the call, which ends between two steps
 * and returns it. A run writes a checkpoint first. */
enum {
    ALFVEN_GO_ON = 0,
    ALFVEN_STOP = ALFVEN_STOPPED, /* plus a signal's number, to name that as the cause */
    ALFVEN_CHECKPOINT = -1,       /* a run writes one, and goes on */
};

/* Called on the thread that called the library. It must not use the simulation that calls it. */
typedef int (*alfven_listener)(const alfven_event *event, void *user);

/* ---- Options ---- */

/* Start from ALFVEN_OPTIONS_INIT. NULL in place of the options gives the defaults. Lists end in
 * NULL. Only `listener` and `user` need outlive the call. */
typedef struct {
    size_t size;                  /* of this structure, as the caller was compiled */
    const char *text;             /* the case's JSON; `source` is then only its name */
    const char *const *overrides; /* "KEY=VALUE", as for --set */
    const char *device;           /* an index, or part of a name */
    /* "NAME=VALUE" for the program's environment variables, as "ALFVEN_PATH=node". Other names
     * are ignored, so a whole environment will do. */
    const char *const *settings;
    const char *folder;  /* for the results; the default is out/<case name> */
    const char *drawing; /* for alfven_check: the path of a PNG to draw the solids in */
    alfven_listener listener;
    void *user;
    int64_t force;    /* if not 0, replace earlier results in the folder */
    const int *grids; /* for alfven_converge: three counts of nodes, as for --grids */
} alfven_options;

#define ALFVEN_OPTIONS_INIT                                                                        \
    { sizeof(alfven_options), NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, NULL }

/* ---- Whole runs, as the commands of these names ---- */

/* `source` is the path of a case file, or the name of a bundled case. */
ALFVEN_API int alfven_run(const char *source, const alfven_options *options);
ALFVEN_API int alfven_resume(const char *folder, const alfven_options *options);
/* Runs the case on three grids, and writes convergence.csv and extrapolated.h5. The default folder
 * is out/<case name>-converge. Calling it again, or alfven_resume, continues one that was stopped.
 * Progress is that of all three runs, counted in steps of the finest. */
ALFVEN_API int alfven_converge(const char *source, const alfven_options *options);
/* Needs no device, and writes nothing but a drawing. The listener gets the plan and the warnings.
 */
ALFVEN_API int alfven_check(const char *source, const alfven_options *options);

/* ---- Simulations, which write no files ---- */

typedef struct alfven_simulation alfven_simulation;

/* At step 0, in the case's initial state. *simulation is NULL after a failure. */
ALFVEN_API int alfven_create(const char *source, const alfven_options *options,
                             alfven_simulation **simulation);
/* Takes NULL too. */
ALFVEN_API void alfven_close(alfven_simulation *simulation);

/* No bit of the result depends on how the steps are divided between calls. Both may go past the
 * case's end, and leave the simulation usable if they are stopped. */
ALFVEN_API int alfven_advance(alfven_simulation *simulation, int64_t steps);
/* To the step nearest to `time`. */
ALFVEN_API int alfven_advance_to(alfven_simulation *simulation, double time);

ALFVEN_API int64_t alfven_step(const alfven_simulation *simulation);
ALFVEN_API double alfven_time(const alfven_simulation *simulation);
ALFVEN_API double alfven_time_step(const alfven_simulation *simulation);
/* Where the case ends. */
ALFVEN_API double alfven_end_time(const alfven_simulation *simulation);
/* As `alfven check` prints it. It lasts until the simulation is set or closed. */
ALFVEN_API const char *alfven_plan(const alfven_simulation *simulation);

/* A dataset of a snapshot: a field, or the nodes' positions. The last index varies fastest. */
typedef struct {
    const char *name;
    size_t count; /* of its values */
    size_t shape[4];
    int rank;        /* the entries of `shape` that count */
    int value_bytes; /* 4 or 8, in a snapshot */
    int settable;    /* alfven_set takes it */
} alfven_field;

/* NULL past the last index, or if there is no such name. They last as long as the simulation. */
ALFVEN_API const alfven_field *alfven_field_at(const alfven_simulation *simulation, size_t index);
ALFVEN_API const alfven_field *alfven_field_named(const alfven_simulation *simulation,
                                                  const char *name);

/* `count` must be the field's. */
ALFVEN_API int alfven_get(alfven_simulation *simulation, const char *name, double *values,
                          size_t count);

typedef struct {
    const char *name;
    const double *values;
    size_t count;
} alfven_array;

/* Replaces these fields, keeps the others, and puts every node at equilibrium. At step 0 they are
 * the initial state: the time step is shortened if they are too fast for it, and a density that the
 * case leaves to be balanced is balanced anew. Arrays that are refused change nothing. */
ALFVEN_API int alfven_set(alfven_simulation *simulation, const alfven_array *arrays, size_t count);

/* The columns of diagnostics.csv after `step` and `time`, by index from 0; NULL past the last. */
ALFVEN_API const char *alfven_diagnostic_name(const alfven_simulation *simulation, size_t index);
/* All of them are measured at once, so asking for another at the same step costs nothing. */
ALFVEN_API int alfven_diagnostic(alfven_simulation *simulation, const char *name, double *value);

/* The process keeps each device that it has used open, with its latest kernels. This lets go of
 * them, as soon as no simulation needs them. */
ALFVEN_API void alfven_release_devices(void);

#ifdef __cplusplus
}
#endif

#endif
