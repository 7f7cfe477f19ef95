/* Chooses the uniform state that the solver keeps the departure from. */
#ifndef ALFVEN_INITIAL_REFERENCE_H
#define ALFVEN_INITIAL_REFERENCE_H

#include "initial/initial.h"

/* The state that the run would relax to, where that is a large part of the initial one: for each
 * component the walls' value if they hold it, and otherwise its mean, which is conserved. */
Status reference_choose(const Case *c, Initial *initial, ReferenceState *reference);

/* Checkpoints of format 1 have no reference but one: between walls, the vector model's fluid
 * populations are kept less the stress of the field at the first node of the first wall. */
Status reference_of_format_1(const Case *c, const Scheme *scheme, Initial *initial,
                             ReferenceState *reference);

#endif
