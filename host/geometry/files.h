/* A body's file, told by its contents, read, and put in its place. */
#ifndef ALFVEN_GEOMETRY_FILES_H
#define ALFVEN_GEOMETRY_FILES_H

#include "case/case.h"
#include "geometry/shape.h"

/* Warns of what it had to mend or stretch. */
Status shape_of_file(const Case *c, const CaseSolid *solid, Shape **shape);

#endif
