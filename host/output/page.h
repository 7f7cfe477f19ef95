/* A page that needs no other file, from a template, styles and scripts in host/output/assets. */
#ifndef ALFVEN_OUTPUT_PAGE_H
#define ALFVEN_OUTPUT_PAGE_H

#include "json/json.h"

/* The {{slots}} of page.html, and of the body, are these, `version`, and other assets by name. */
typedef struct {
    const char *body, *script; /* assets */
    const char *title, *plan;  /* or NULL */
    const cJSON *data;
} Page;

Status page_write(const Page *page, const char *path);

#endif
