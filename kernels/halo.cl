/* Moves the values that cross between two buffers, by lists of offsets that the host has made. */

kernel void pack_halo(const global stored *state, long base, const global int *offsets, int first,
                      int count, global stored *message) {
    const int i = get_global_id(0);
    if (i < count)
        message[i] = state[base + offsets[first + i]];
}

kernel void unpack_halo(global stored *state, long base, const global int *offsets, int first,
                        int count, const global stored *message) {
    const int i = get_global_id(0);
    if (i < count)
        state[base + offsets[first + i]] = message[i];
}
