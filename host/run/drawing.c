#include "run/drawing.h"

#include "base/file.h"
#include "base/log.h"
#include "picture/sections.h"

#include <stdlib.h>

Status drawing_write(const Plan *plan, const char *path) {
    const Case *c = plan->c;
    if (!plan->solids)
        return FAIL(STATUS_USAGE, "%s has no solids to draw. Leave out --draw.", c->source);
    char *mark = file_after_mark(path, SECTIONS_MARK);
    const bool foreign = !mark && file_exists(path);
    free(mark);
    if (foreign || !*path)
        return FAIL(STATUS_USAGE,
                    "--draw will not replace \"%s\", which is not an earlier drawing. Give it the "
                    "name of a new file, such as solids.png.",
                    path);
    const char *names[MAX_SOLIDS];
    for (int i = 0; i < c->solid_count; i++)
        names[i] = c->solids[i].name;
    Text bytes = {0};
    Status status = sections_draw(&c->grid, plan->solids, names, c->units.si, &bytes);
    if (status == STATUS_OK)
        status = file_replace(path, bytes.data, bytes.length, FILE_QUICK);
    if (status == STATUS_OK)
        log_note("The solids are drawn in %s", path);
    text_free(&bytes);
    return status;
}
