/* The throttle against a model of a device that takes work in order. */
#include "device/throttle.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

typedef struct {
    double longest, last; /* seconds of a batch */
    double busy_share;
} Batches;

static Batches run(double rate, double nodes) {
    const double latency = 5e-6;
    Throttle throttle = {0};
    Batches batches = {0};
    double now = 0, device_free = 0, running_ends = 0, queued_seconds = 0, busy = 0;
    while (now < 20) {
        for (double left = nodes; left > 0;) {
            const double cost = fmin(left, throttle_batch(&throttle));
            if (throttle_is_full(&throttle, cost)) {
                device_free = fmax(device_free, now) + queued_seconds;
                now = fmax(now, running_ends);
                running_ends = device_free;
                throttle_turn(&throttle, now);
                batches.longest = fmax(batches.longest, batches.last = queued_seconds);
                busy += queued_seconds;
                queued_seconds = 0;
            }
            throttle_add(&throttle, cost, now);
            queued_seconds += latency + cost / rate;
            now += latency / 5;
            left -= cost;
        }
    }
    batches.busy_share = busy / device_free;
    return batches;
}

static void batches_are_short_and_keep_the_device_busy(void **state) {
    (void)state;
    static const double rates[] = {2e7, 5e8, 2e10}, grids[] = {2000, 1e6, 5e8};
    for (int i = 0; i < 9; i++) {
        const Batches batches = run(rates[i / 3], grids[i % 3]);
        assert_true(batches.longest < 0.05);
        assert_true(batches.last > 0.005);
        assert_true(batches.busy_share > 0.99);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_are_short_and_keep_the_device_busy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
