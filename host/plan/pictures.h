/* Which of the model's fields a run draws. */
#ifndef ALFVEN_PLAN_PICTURES_H
#define ALFVEN_PLAN_PICTURES_H

#include "case/case.h"

/* Those that output.pictures names, in its order, or else the model's choice. Refuses a name that
 * is not among `fields`. */
Status pictures_choose(const CaseOutput *output, const FieldTable *fields, FieldTable *pictures);

#endif
