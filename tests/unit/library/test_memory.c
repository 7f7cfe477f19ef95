/* The project's allocations fail in turn: the first from each chain of calls, or without
 * ALFVEN_TEST_FULL a sample of those. */
#include "../common.h"
#include "include/alfven.h"

#include <execinfo.h>
#include <ftw.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SIDE = 64, VALUES = 3 * SIDE * SIDE, TRIES = 25, DEPTH = 6, SLOTS = 1 << 16 };

static atomic_long made, doomed;

/* By a hash of the chain, the number of its first allocation. */
static atomic_long firsts[SLOTS];
static atomic_bool surveying;

static bool fails(void) {
    const long number = ++made;
    if (surveying) {
        void *chain[DEPTH];
        uintptr_t hash = 0;
        for (int i = backtrace(chain, DEPTH); i-- > 0;)
            hash = hash * 1000003 + (uintptr_t)chain[i];
        atomic_compare_exchange_strong(&firsts[hash % (SLOTS - 15)], &(long){0}, number);
    }
    return number == doomed;
}

// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl*): the linker and the sanitizer name these
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

void *__wrap_calloc(size_t count, size_t size) {
    return fails() ? NULL : __real_calloc(count, size);
}

void *__wrap_realloc(void *block, size_t size) {
    return fails() ? NULL : __real_realloc(block, size);
}

/* What a task that is cut short was holding is lost. */
int __lsan_is_turned_off(void) {
    return 1;
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl*)

static char folder[] = "/tmp/alfven-memory-XXXXXX";

static alfven_options options_with(const char *const *overrides) {
    alfven_options options = ALFVEN_OPTIONS_INIT;
    options.overrides = overrides;
    options.folder = folder;
    options.force = 1;
    return options;
}

static const char *const small[] = {"domain.grid=64", "time.steps=2", NULL};
static double last_energy;

static int simulate(void) {
    static double velocity[VALUES];
    const alfven_options options = options_with(small);
    alfven_simulation *simulation = NULL;
    int status = alfven_create("orszag-tang", &options, &simulation);
    status = status ? status : alfven_get(simulation, "velocity", velocity, VALUES);
    for (int i = 0; i < VALUES; i++)
        velocity[i] *= 2;
    const alfven_array faster = {"velocity", velocity, VALUES};
    status = status ? status : alfven_set(simulation, &faster, 1);
    status = status ? status : alfven_advance(simulation, 20);
    status = status ? status : alfven_diagnostic(simulation, "total_energy", &last_energy);
    alfven_close(simulation);
    return status;
}

static int remove_file(const char *path, const struct stat *facts, int kind, struct FTW *walk) {
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

static void remove_folder(void) {
    nftw(folder, remove_file, 8, FTW_DEPTH | FTW_PHYS);
}

static int run_and_resume(void) {
    remove_folder();
    const alfven_options first = options_with(small);
    const alfven_options further = options_with((const char *const[]){"time.steps=4", NULL});
    const int status = alfven_run("orszag-tang", &first);
    return status ? status : alfven_resume(folder, &further);
}

static int compare(const void *a, const void *b) {
    const long first = *(const atomic_long *)a, second = *(const atomic_long *)b;
    return (first > second) - (first < second);
}

static void survives(int (*scenario)(void)) {
    doomed = 0;
    assert_int_equal(scenario(), ALFVEN_OK);
    long chains = 0, tries = 0, refused = 0;
    for (int slot = 0; slot < SLOTS; slot++)
        firsts[slot] = 0;
    made = 0;
    surveying = true;
    assert_int_equal(scenario(), ALFVEN_OK);
    surveying = false;
    for (int slot = 0; slot < SLOTS; slot++)
        if (firsts[slot])
            firsts[chains++] = firsts[slot];
    qsort((void *)firsts, (size_t)chains, sizeof firsts[0], compare);
    const long stride = getenv("ALFVEN_TEST_FULL") ? 1 : chains / TRIES + 1;
    const double energy = last_energy;
    for (; tries * stride < chains; tries++) {
        const long at = firsts[tries * stride];
        doomed = at;
        made = 0;
        const int status = scenario();
        refused += status == ALFVEN_NO_RESOURCE && strstr(alfven_message(), "out of host memory");
        /* HDF5 reports a failure of its callbacks as its own. */
        if (status != ALFVEN_OK && status != ALFVEN_NO_RESOURCE && status != ALFVEN_IO)
            fail_msg("allocation %ld gave status %d: %s", at, status, alfven_message());
    }
    print_message("%ld chains, %ld tried, %ld reported\n", chains, tries, refused);
    assert_true(refused > tries * 3 / 4);
    doomed = 0;
    assert_int_equal(scenario(), ALFVEN_OK);
    assert_true(last_energy == energy);
}

static void a_simulation_reports_it(void **state) {
    (void)state;
    survives(simulate);
}

static void a_run_reports_it(void **state) {
    (void)state;
    assert_non_null(mkdtemp(folder));
    survives(run_and_resume);
    remove_folder();
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_simulation_reports_it),
                                       cmocka_unit_test(a_run_reports_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
