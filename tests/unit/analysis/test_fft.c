#include "support.h"

#include "base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double *irregular_array(const int n[3]) {
    const size_t length = fft_row_length(n) * fft_row_count(n);
    double *array = memory_new(length, sizeof *array);
    for (size_t i = 0; i < length; i++)
        array[i] = irregular(i);
    return array;
}

/* One coefficient, straight from the definition. */
static Complex direct_sum(const int n[3], const double *array, size_t at) {
    const size_t columns = fft_row_length(n) / 2, ny = (size_t)n[1];
    const size_t mode[] = {at % columns, at / columns % ny, at / columns / ny};
    long double complex sum = 0;
    for (size_t row = 0; row < fft_row_count(n); row++)
        for (size_t i = 0; i < (size_t)n[0]; i++) {
            const size_t place[] = {i, row % ny, row / ny};
            double turns = 0;
            for (int axis = 0; axis < 3; axis++)
                turns += (double)(mode[axis] * place[axis] % (size_t)n[axis]) / n[axis];
            sum += array[row * 2 * columns + i] * complex_turn(-2 * M_PI * turns);
        }
    return (Complex)sum / ((double)n[0] * (double)fft_row_count(n));
}

static void check_transform(FftOptions options, Device *device, FftBackEnd expected) {
    const int *n = options.n;
    const double tolerance = options.is_double ? 1e-14 : 3e-6;
    const size_t length = fft_row_length(n), coefficients = length / 2 * fft_row_count(n);
    double *original = irregular_array(n), *array = irregular_array(n);
    Fft *fft = fft_create(&options, device);
    assert_int_equal(fft_forward(fft, array), STATUS_OK);
    assert_int_equal(fft_back_end(fft), expected);
    const double typical = 1 / sqrt((double)coefficients);
    for (size_t at = 0; at < coefficients; at += 1 + coefficients * coefficients / 500000)
        assert_near(cabs(((Complex *)array)[at] - direct_sum(n, original, at)), 0,
                    tolerance * typical);
    assert_near(
        cabs(((Complex *)array)[coefficients - 1] - direct_sum(n, original, coefficients - 1)), 0,
        tolerance * typical);
    assert_int_equal(fft_inverse(fft, array), STATUS_OK);
    for (size_t i = 0; i < 2 * coefficients; i++)
        if (i % length < (size_t)n[0])
            assert_near(array[i], original[i], tolerance);
    fft_free(fft);
    free(original);
    free(array);
}

static void host_follows_the_definition(void **state) {
    (void)state;
    const int sizes[][3] = {{1, 1, 1},    {2, 1, 1},    {1, 16, 1}, {96, 60, 1},
                            {37, 101, 1}, {7, 11, 5},   {8, 1, 6},  {1, 1, 9},
                            {9, 4, 3},    {4099, 1, 1}, {1, 67, 2}, {400, 343, 1}};
    for (size_t i = 0; i < 2 * COUNT_OF(sizes); i++) {
        FftOptions options = {.is_double = i % 2};
        memcpy(options.n, sizes[i / 2], sizeof options.n);
        check_transform(options, NULL, FFT_HOST);
    }
}

/* KISS FFT alone would take 1e10 operations for this. */
static void a_long_prime_line_is_served(void **state) {
    (void)state;
    check_transform((FftOptions){.n = {100003, 1, 1}}, NULL, FFT_HOST);
}

static void device_follows_the_definition(void **state) {
    (void)state;
    DeviceInfo info;
    Device device;
    assert_int_equal(device_find(NULL, &info), STATUS_OK);
    assert_int_equal(device_open(&info, &device), STATUS_OK);
    check_transform((FftOptions){.n = {96, 60, 1}, .back_end = FFT_DEVICE}, &device, FFT_DEVICE);
    if (getenv("ALFVEN_TEST_FULL"))
        check_transform((FftOptions){.n = {4, 6, 3}, .is_double = true, .back_end = FFT_DEVICE},
                        &device, info.has_double ? FFT_DEVICE : FFT_HOST);
    check_transform((FftOptions){.n = {17, 8, 1}, .back_end = FFT_DEVICE}, &device, FFT_HOST);
    device_close(&device);
}

static void only_long_use_of_a_gpu_repays_a_plan(void **state) {
    (void)state;
    DeviceInfo gpu = {.kind = DEVICE_DISCRETE_GPU, .max_allocation = 1U << 30}, cpu = gpu;
    cpu.kind = DEVICE_CPU;
    FftOptions options = {.n = {2048, 2048, 1}, .transforms = 10};
    assert_int_equal(fft_choose(&options, &gpu), FFT_HOST);
    assert_int_equal(fft_device_bytes(&options, &gpu), 0);
    options.transforms = 1e4;
    assert_int_equal(fft_choose(&options, &gpu), FFT_DEVICE);
    assert_in_range(fft_device_bytes(&options, &gpu), 4 << 22, 13 << 22);
    assert_int_equal(fft_choose(&options, &cpu), FFT_HOST);
    assert_int_equal(fft_choose(&options, NULL), FFT_HOST);
    options.is_double = true;
    assert_int_equal(fft_choose(&options, &gpu), FFT_HOST);
    gpu.has_double = true;
    gpu.max_allocation = 1 << 20;
    assert_int_equal(fft_choose(&options, &gpu), FFT_HOST);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(host_follows_the_definition),
        cmocka_unit_test(a_long_prime_line_is_served),
        cmocka_unit_test(device_follows_the_definition),
        cmocka_unit_test(only_long_use_of_a_gpu_repays_a_plan),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
