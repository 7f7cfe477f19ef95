/* A run with synthetic fields, in a temporary folder that is the working directory. */
#ifndef ALFVEN_TESTS_OUTPUT_SUPPORT_H
#define ALFVEN_TESTS_OUTPUT_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/file.h"
#include "base/memory.h"
#include "output/results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { COLUMNS = 8 };

typedef struct {
    char root[64];
    Grid grid;
    double (*value)(int field, const double point[3]);
    FieldSource fields;
    FieldTable declared, drawn; /* the default scheme's; and current, vorticity and gamma */
    ResultsOptions options;
    Folder *folder;
    Results *results;
    Text text;
} Fixture;

int fixture_create(void **state);
int fixture_free(void **state);
#define TEST(function) cmocka_unit_test_setup_teardown(function, fixture_create, fixture_free)

/* The default is 12 × 10 periodic nodes. */
void use_grid(Fixture *fixture, GridOptions options);
/* The default field: different in every component and at every point. */
double ramp(int field, const double point[3]);

/* Into the folder "out", replacing what is there. */
void start_run(Fixture *fixture);
void resume_run(Fixture *fixture, int64_t step);
/* Without results_finish, as if it had been killed. */
void drop_run(Fixture *fixture);
void finish_run(Fixture *fixture);
Instant instant_at(int64_t step);
/* Every kind of output but the checkpoint. */
Status write_step(Fixture *fixture, int64_t step);
Status write_checkpoint(Fixture *fixture, int64_t step);

/* Valid until the next call of either. */
const char *contents(Fixture *fixture, const char *path);
/* The path and checksum of each file under `folder`, a line each, in order. */
const char *listing(Fixture *fixture, const char *folder);
void put_file(const char *path, const char *text);
size_t occurrences(const char *text, const char *part);

void assert_refused(Status status, Status expected, const char *words);
#define assert_ok(call) assert_int_equal(call, STATUS_OK)
#define assert_contains(text, part) assert_non_null(strstr(text, part))

#endif
