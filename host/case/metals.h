/* The liquid metals that fluid.material names. docs/liquid-metals.md has their sources. */
#ifndef ALFVEN_CASE_METALS_H
#define ALFVEN_CASE_METALS_H

#include "case/node.h"

typedef struct {
    const char *name;
    double celsius;
    double density, viscosity, conductivity; /* in SI; the viscosity is kinematic */
} Metal;

/* Puts the material's values in `fluid`, where it has none of its own. *metal is NULL if the case
 * names none. */
Status metal_lend(const Node *fluid, bool si, bool conducts, const Metal **metal);
/* Takes them out again, so that the resolved case can still be given another material. */
void metal_take_back(const Node *fluid);

#endif
