/* What the plan says of the solids, and its advice on them. */
#ifndef ALFVEN_PLAN_BODY_TEXT_H
#define ALFVEN_PLAN_BODY_TEXT_H

#include "base/text.h"
#include "geometry/geometry.h"

/* One line of the plan each. */
void body_text_describe(const Case *c, const Geometry *geometry, int index, Text *text);
void body_text_describe_fluid(const Case *c, const Geometry *geometry, Text *text);

/* `crossing` is that of Bodies. */
void body_text_warn(const Case *c, const Geometry *geometry, int index, double crossing);
Status body_text_refuse_no_fluid(const Case *c, const Geometry *geometry);

#endif
