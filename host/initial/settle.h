/* What a case leaves to its initial.file is settled once, and written into the case. Other ranks,
 * a resumed run and a run that starts from this one's snapshots then need only the case. */
#ifndef ALFVEN_INITIAL_SETTLE_H
#define ALFVEN_INITIAL_SETTLE_H

#include "initial/initial.h"

/* Collective. *settled is the case with its initial.time as a number and the field that its walls
 * hold as a formula; or NULL if the case stands as it is. Logs what the user should know about the
 * file, and about parameters that do not reach the run. */
Status initial_settle(const Case *c, const Scheme *scheme, Case **settled);

typedef struct {
    char *override; /* that gives the walls another formula, for free(); or NULL */
    bool rejected;  /* the case's own formula contradicts the file */
} WallField;

/* A part of that, for a case with walls whose file is open and holds a field. */
Status initial_choose_wall_field(Initial *initial, const Scheme *scheme, WallField *choice);

#endif
