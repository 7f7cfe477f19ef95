/* Between the fluid's populations and the node arrays of the electric network. */

#if HAS_POTENTIAL
OUTLINED void gather_row(OBSERVE_PARAMETERS, const global stored *state, scalar speed, int row) {
    Site site;
    site_set_constants(&site, constants);
    Where at = where_in(&frame, 0, row);
    FOR_X(x, frame) {
        at.x = x;
        real f[CHANNELS], material[3] = {ZERO, ZERO, ZERO};
        Moments m = load_nodes(f, &site, state, &frame, axes, at, step);
        moments_to_state(&m, &site);
        const Moments whole = whole_moments(&m, &site);
#if SOLIDS
        cell_velocity(material, &frame, axes, at, &site, step);
#endif
        EACH(axis, DIMENSIONS) {
            write_lanes(in_fluid(site.body, whole.u[axis], material[axis]) * (1 / speed),
                        node_array(&frame, axes, at, ARRAY_VELOCITY + axis), frame.nx - x);
        }
    }
}

/* ARRAY_VELOCITY gets u in units of `speed`. A work-group per row. */
kernel void gather_velocity(OBSERVE_PARAMETERS, const global stored *state, scalar speed) {
    gather_row(OBSERVE_ARGUMENTS, state, speed, GROUP_ID);
}

OUTLINED void restore_row(OBSERVE_PARAMETERS, global stored *state, scalar speed, int compresses,
                          int row) {
    Site site;
    site_set_constants(&site, constants);
    Where at = where_in(&frame, 0, row);
    FOR_X(x, frame) {
        at.x = x;
        real f[CHANNELS], before[CHANNELS], after[CHANNELS];
        Moments m = load_nodes(f, &site, state, &frame, axes, at, step);
        equilibrium_of(&m, before, &site);
        moments_to_state(&m, &site);
        EACH(axis, DIMENSIONS) {
            const real u = speed * READ(node_array(&frame, axes, at, ARRAY_VELOCITY + axis));
            m.u[axis] = in_fluid(site.body, add_reference_u(u, axis, REAL(-1.0), &site), m.u[axis]);
        }
        if (compresses)
            m.excess += in_fluid(site.body, READ(node_array(&frame, axes, at, ARRAY_TRIAL)), ZERO);
        state_to_moments(&m, &site);
        equilibrium_of(&m, after, &site);
        global stored *node = state + node_offset(&frame, at);
#pragma unroll 1
        for (int k = 0; k < POPULATIONS; k++)
            store(f[k] + (after[k] - before[k]), place_of(node, &frame, held_at[k], step & 1),
                  min(frame.nx - x, WIDTH));
    }
}

/* A node's velocity includes half of its force. After the force has been set, this gives each node
 * the velocity that was gathered before. With `compresses`, its density gains ARRAY_TRIAL. */
kernel void restore_velocity(OBSERVE_PARAMETERS, global stored *state, scalar speed,
                             int compresses) {
    restore_row(OBSERVE_ARGUMENTS, state, speed, compresses, GROUP_ID);
}

/* Along the wall, in lattice units. */
INLINE scalar slip_of(const global LayerNode *layer, const Frame *frame, const global scalar *axes,
                      scalar speed, int axis) {
    const Where at = {layer->x, layer->m, layer->s};
    const scalar u = *node_array(frame, axes, at, ARRAY_VELOCITY + axis);
    return axis == layer->axis ? 0 : speed * (u - layer->wall[axis]);
}

/* Adds the friction of the Hartmann wall law to the force. A work-item per entry. */
kernel void rub_walls(OBSERVE_PARAMETERS, const global LayerNode *layers, int count, scalar speed) {
    if (get_global_id(0) >= (size_t)count)
        return;
    const global LayerNode *first = layers + get_global_id(0);
    const Where at = {first->x, first->m, first->s};
    for (const global LayerNode *layer = first; layer < first + first->walls; layer++) {
        EACH(axis, DIMENSIONS) {
            *node_array(&frame, axes, at, ARRAY_FORCE + axis) -=
                layer->friction * slip_of(layer, &frame, axes, speed, axis);
        }
    }
}

/* What the layers on one face or body add to the diagnostics. A work-item per LAYER_CHUNK entries.
 */
kernel void sum_layers(OBSERVE_PARAMETERS, const global LayerNode *layers, int count, scalar speed,
                       int contact, global scalar *sums) {
    const int first = get_global_id(0) * LAYER_CHUNK;
    if (first >= count)
        return;
    scalar sum[LAYER_SUMS] = {0};
    for (int i = first; i < min(first + LAYER_CHUNK, count); i++) {
        const global LayerNode *layer = layers + i;
        if (layer->contact != contact)
            continue;
        EACH(a, DIMENSIONS) {
            const scalar slip = slip_of(layer, &frame, axes, speed, a), much = layer->volume * slip;
            const scalar wall = speed * layer->wall[a] - constants[CONSTANT_U + a];
            const scalar drag = layer->shear * much;
            sum[LOAD_FORCE + a] += drag;
            sum[LOAD_TORQUE + (a + 1) % 3] += layer->arm[(a + 2) % 3] * drag;
            sum[LOAD_TORQUE + (a + 2) % 3] -= layer->arm[(a + 1) % 3] * drag;
            sum[LAYER_RUBBED] += layer->friction * much * (slip + wall);
            sum[LAYER_WALL_WORK] -= drag * wall;
            sum[LAYER_VISCOUS] += layer->viscous * much * slip;
            sum[LAYER_JOULE] += layer->joule * much * slip;
        }
    }
    EACH(i, LAYER_SUMS) sums[get_global_id(0) * LAYER_SUMS + i] = sum[i];
}
#endif
