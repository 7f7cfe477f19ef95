/* What a check works with: one simulation at a time, and the table that its figures go into. */
#ifndef ALFVEN_VALIDATE_TRIAL_H
#define ALFVEN_VALIDATE_TRIAL_H

#include "simulation/simulation.h"
#include "json/json.h"

typedef struct Trial Trial;

/* One row of a check. In `source` and `settings`, ' stands for ". */
typedef struct {
    const char *label; /* what sets this row apart; may be NULL */
    Status (*run)(Trial *trial);
    const char *source;   /* a bundled case's name, or a case's text */
    const char *settings; /* KEY=VALUE items with ; between them, or NULL */
    /* Patterns with * and with | between them, for names such as "2D vector d2q9+d2q5 bgk". The row
     * runs once for each scheme that `schemes` matches; the quick set keeps those that `quick`
     * matches too, and none if that is NULL. A model with no field runs the case without its own.
     */
    const char *schemes, *quick;
    double numbers[3]; /* for `run` */
} CheckRow;

typedef struct {
    const char *name, *summary;
    const CheckRow *rows; /* up to one whose `run` is NULL */
} Check;

struct Trial {
    Device *device;
    const CheckRow *row;
    SchemeChoice choice;
    bool lacks_double; /* trial_start failed because the device does */
    int passed, missed;
    cJSON *figures; /* a list that gets the row's; may be NULL */

    /* Since the last trial_start. */
    Case *c;
    Simulation *simulation;
    Diagnostics now;
    double *values[FIELD_COUNT]; /* u and B at every node, after trial_read */
};

/* Ends the current simulation, and starts the row's with the settings that `format` adds. */
Status trial_start(Trial *trial, const char *format, ...) PRINTF_LIKE(2, 3);
/* The same, but from the flow and the pressure of the current simulation, on any grid of its box.
 */
Status trial_carry_on(Trial *trial, const char *settings);
void trial_stop(Trial *trial);

/* Steps to the nearest step, and measures. */
Status trial_run_to(Trial *trial, double time);
Status trial_finish(Trial *trial);
double trial_time(const Trial *trial);
double trial_end(const Trial *trial);
double trial_energy(const Trial *trial);
/* Along x, through a section that is the same all along it. */
double trial_flow_rate(const Trial *trial);

Status trial_read(Trial *trial);
/* Only the means of the spectra; the shells are NULL. */
Status trial_spectra(Trial *trial, Spectra *means);

/* Each prints a line and counts it. NAN always misses. `share` is relative to the reference. */
void trial_near(Trial *trial, double measured, double reference, double share, const char *format,
                ...) PRINTF_LIKE(5, 6);
/* For an error, whose reference is 0. */
void trial_small(Trial *trial, double measured, double limit, const char *format, ...)
    PRINTF_LIKE(4, 5);
/* For a figure that may be anywhere in a range, one end of which may be infinite. */
void trial_within(Trial *trial, double measured, double reference, double low, double high,
                  const char *format, ...) PRINTF_LIKE(6, 7);
/* The order of convergence, from the errors on a grid and on one twice as fine. */
void trial_order(Trial *trial, double coarse, double fine, const char *what);
void trial_print_heading(void);

#endif
