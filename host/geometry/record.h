/* The geometry of a run, kept beside its checkpoint, so that resuming needs none of its files. */
#ifndef ALFVEN_GEOMETRY_RECORD_H
#define ALFVEN_GEOMETRY_RECORD_H

#include "geometry/geometry.h"

Status geometry_write(const Case *c, const Geometry *geometry, const char *path);
/* Refuses a file that is damaged, or another case's. */
Status geometry_read(const Case *c, const char *path, Geometry **geometry);

#endif
