#include "models/every_field.h"

#include "base/memory.h"
#include "models/scheme.h"

FieldDeclaration *every_field(size_t *count) {
    FieldDeclaration *fields = NULL;
    *count = 0;
    SchemeChoice choice;
    for (int index = 0; scheme_enumerate(index, &choice); index++) {
        Scheme scheme;
        if (scheme_select(&choice, &scheme) != STATUS_OK)
            continue;
        for (int i = 0; i < scheme.fields.count; i++) {
            size_t known = 0;
            while (known < *count && strcmp(fields[known].name, scheme.fields.fields[i].name) != 0)
                known++;
            if (known < *count)
                continue;
            fields = memory_resize(fields, ++*count, sizeof *fields);
            fields[known] = scheme.fields.fields[i];
        }
    }
    return fields;
}
