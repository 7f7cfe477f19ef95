/* Scales a buffer in place: the yardstick for the step kernels. Each work-item takes `run`
 * consecutive vectors. */

kernel void scale_in_place(global real *values, scalar factor, uint run) {
    global real *own = values + get_global_id(0) * run;
    for (uint i = 0; i < run; i++)
        own[i] *= factor;
}
