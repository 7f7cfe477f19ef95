/* The GPU path: one pass, with a work-item per node, and neighbouring work-items on neighbouring
 * addresses. */

kernel void step_nodes(STEP_PARAMETERS) {
    const uint id = get_global_id(0);
    Where at = where_in(&frame, id % NX, id / NX);
    at.s += sweep.begin;
    if (at.s >= sweep.end)
        return;
    const Pass pass = pass_numbered(&sweep, 0);
    Site site;
    site_set_constants(&site, constants);
    global stored *node = state + node_offset(&frame, at);
    EACH(stage, STAGES) {
        if (stage == pass.stage)
            update_nodes(node, &frame, axes, &site, &pass, at, stage, 1);
    }

    const bool inner =
        class_along(at.x, NX) == 1 && (!HAS_ROWS || class_along(at.m, frame.rows) == 1) &&
        (!HAS_PLANES || class_along(frame.first_plane + at.s, frame.all_planes) == 1);
    if (inner || !pass.collides)
        return;
    const Boundary boundary = {links, groups, wall_values, constants};
    const global int *own = row_groups(&boundary, &frame, at, pass.stage, pass.parity) +
                            class_along(at.x, NX) * LINK_GROUPS;
    follow_links(&boundary, &frame, state, at, own, pass.stage, pass.parity, 1);
}
