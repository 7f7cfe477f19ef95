#include "device/work.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

static void the_default_is_the_first_of_the_best_kind(void **state) {
    (void)state;
    const DeviceInfo devices[] = {{.kind = DEVICE_CPU},
                                  {.kind = DEVICE_INTEGRATED_GPU},
                                  {.kind = DEVICE_DISCRETE_GPU},
                                  {.kind = DEVICE_DISCRETE_GPU}};
    assert_int_equal(device_default(devices, 1), 0);
    assert_int_equal(device_default(devices, 2), 1);
    assert_int_equal(device_default(devices, 4), 2);
}

static void a_device_is_found_by_index_or_name(void **state) {
    (void)state;
    DeviceInfo first, found;
    assert_int_equal(device_find("0", &first), STATUS_OK);
    assert_int_equal(device_find(first.name + 1, &found), STATUS_OK);
    assert_string_equal(found.name, first.name);
    assert_int_equal(device_find("no such thing", &found), STATUS_DEVICE);
    assert_non_null(strstr(error_message(), first.name));
}

static void the_first_failure_sticks(void **state) {
    (void)state;
    DeviceInfo info;
    Device device;
    assert_int_equal(device_find(NULL, &info), STATUS_OK);
    assert_int_equal(device_open(&info, &device), STATUS_OK);
    Work work = {.device = &device};
    const int contents[2] = {3, 4};
    int copy[4] = {0};
    Buffer buffer = buffer_create(&work, sizeof contents, contents);
    buffer_read(&work, &buffer, 0, sizeof(int), copy);
    buffer_read(&work, &buffer, 0, sizeof copy, copy);
    buffer_read(&work, &buffer, 0, sizeof contents, copy);
    assert_int_equal(work_finish(&work), STATUS_DEVICE);
    assert_non_null(strstr(error_message(), "reading from the device"));
    assert_int_equal(copy[0], 3);
    assert_int_equal(copy[1], 0);
    buffer_free(&buffer);
    device_close(&device);
}

static void a_copy_of_several_pieces_keeps_its_order(void **state) {
    (void)state;
    DeviceInfo info;
    Device device;
    assert_int_equal(device_find(NULL, &info), STATUS_OK);
    assert_int_equal(device_open(&info, &device), STATUS_OK);
    Work work = {.device = &device};
    const size_t count = DEVICE_PIECE / sizeof(size_t) + 5, bytes = count * sizeof(size_t);
    size_t *values = memory_new(count, sizeof *values);
    for (size_t i = 0; i < count; i++)
        values[i] = i;
    Buffer buffer = buffer_create(&work, bytes, values);
    buffer_read(&work, &buffer, sizeof *values, bytes - sizeof *values, values);
    assert_int_equal(work_finish(&work), STATUS_OK);
    size_t right = 0;
    for (size_t i = 0; i < count; i++)
        right += values[i] == i + 1;
    assert_int_equal(right, count - 1);
    free(values);
    buffer_free(&buffer);
    device_close(&device);
}

static void a_program_is_compiled_once(void **state) {
    (void)state;
    DeviceInfo info;
    Device device;
    assert_int_equal(device_find(NULL, &info), STATUS_OK);
    assert_int_equal(device_open(&info, &device), STATUS_OK);
    Work work = {.device = &device};
    const char *const one = "kernel void set(global int *x) { *x = 1; }";
    cl_program first = program_build(&work, "one", one);
    cl_program other = program_build(&work, "two", "kernel void set(global int *x) { *x = 2; }");
    clReleaseProgram(first);
    cl_program again = program_build(&work, "one", one);
    assert_int_equal(work.status, STATUS_OK);
    assert_ptr_equal(again, first);
    assert_ptr_not_equal(other, first);
    clReleaseProgram(again);
    clReleaseProgram(other);
    device_close(&device);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_is_the_first_of_the_best_kind),
        cmocka_unit_test(a_device_is_found_by_index_or_name),
        cmocka_unit_test(the_first_failure_sticks),
        cmocka_unit_test(a_copy_of_several_pieces_keeps_its_order),
        cmocka_unit_test(a_program_is_compiled_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
