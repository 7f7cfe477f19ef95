#ifndef ALFVEN_TESTS_CASE_SUPPORT_H
#define ALFVEN_TESTS_CASE_SUPPORT_H

#include "case/case.h"
#include "tests/unit/common.h"

/* A whole case, one section to a line: the title is on line 2, and time on line 6. */
extern const char plain_case[];

/* A list of overrides that ends in NULL. */
#define SET(...) ((const char *const[]){__VA_ARGS__, NULL})

/* Loads the text as "test.json", and fails the test if it is refused. `set` may be NULL. */
Case *load(const char *text, const char *const *set);
/* Asserts that the text is refused, with a message that names the file and holds `expected`. */
void assert_refused(const char *text, const char *const *set, const char *expected);

/* The text with the first `old` replaced, for free(). */
char *replaced(const char *text, const char *old, const char *replacement);
/* The contents of a file in the source tree, for free(). */
char *source_file(const char *path);

#endif
