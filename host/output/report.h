/* report.html, from the page, style and script in host/output/assets. */
#ifndef ALFVEN_OUTPUT_REPORT_H
#define ALFVEN_OUTPUT_REPORT_H

#include "output/history.h"
#include "store/snapshot.h"

typedef struct {
    const char *title, *plan;
    const char *summary; /* from summary_json */
    bool si;             /* then B is not a speed, and cannot share an axis with u */
    const History *history;
    const SeriesList *files;
    const SnapshotContents *contents;
    int64_t last_step; /* later files are left out */
    /* The page holds its pictures, as far as its size allows, instead of pointing to them. */
    bool self_contained;
} Report;

Status report_write(const Report *report, const char *path);

#endif
