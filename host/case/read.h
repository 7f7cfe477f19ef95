#ifndef ALFVEN_CASE_READ_H
#define ALFVEN_CASE_READ_H

#include "case/case.h"

/* Fills a case that has only its source, name and folder. On failure it is fit for case_free. */
Status case_read(const char *bytes, size_t size, Overrides overrides, Case *c);

#endif
