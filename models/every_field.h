/* The fields of all the models together, by which to know the files of any run. */
#ifndef ALFVEN_MODELS_EVERY_FIELD_H
#define ALFVEN_MODELS_EVERY_FIELD_H

#include "base/fields.h"

/* One declaration of each name, for free(). */
FieldDeclaration *every_field(size_t *count);

#endif
