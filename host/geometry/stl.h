/* Reading STL files, binary or text, that may be damaged or written by anyone. */
#ifndef ALFVEN_GEOMETRY_STL_H
#define ALFVEN_GEOMETRY_STL_H

#include "base/status.h"

#include <stdio.h>

enum { STL_MAX_TRIANGLES = 20000000, STL_MAX_BYTES = 2000000000 };

/* Triangles that share nothing yet. Their normals are not read. */
typedef struct {
    double (*corners)[3]; /* three to a triangle, all finite; for free() */
    size_t count;         /* of triangles */
} Soup;

/* A message says what is wrong with "it", and leaves the caller to name the file. */
Status stl_read(FILE *file, Soup *soup);
/* The same for a binary file in memory that is known to be sound. */
Status stl_unpack(const char *bytes, size_t size, Soup *soup);

#endif
