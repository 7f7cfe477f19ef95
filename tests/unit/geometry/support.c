#include "support.h"

Status try_cut(const char *const *overrides, Cut *cut) {
    static const char text[] =
        "{\"domain\": {\"size\": [1, 1, 1], \"grid\": 16}, \"time\": {\"end\": 1},"
        "\"fluid\": {\"viscosity\": 1, \"resistivity\": 1}}";
    int count = 0;
    while (overrides[count])
        count++;
    *cut = (Cut){0};
    TRY(case_load_text("test", text, strlen(text), (Overrides){overrides, count}, &cut->c));
    TRY(geometry_create(cut->c, &cut->geometry));
    cut->solids = cut->geometry->solids;
    return STATUS_OK;
}

Cut cut_case(const char *const *overrides) {
    Cut cut;
    if (try_cut(overrides, &cut) != STATUS_OK)
        fail_msg("%s", error_message());
    return cut;
}

void cut_free(Cut cut) {
    geometry_free(cut.geometry);
    case_free(cut.c);
}

double share_of(const Solids *solids, size_t node, int body) {
    const SolidShare *end = solids->shares + solids->share_count;
    const SolidShare *share = solids_shares_from(solids, node);
    if (share == end || share->node != node)
        return solids_body(solids, node) == body;
    while (share < end && share->node == node && share->body != body)
        share++;
    return share < end && share->node == node ? share->share : 0;
}

void assert_same_body(Cut a, Cut b, double distance, double share) {
    assert_int_equal(a.solids->run_count, b.solids->run_count);
    assert_memory_equal(a.solids->runs, b.solids->runs, a.solids->run_count * sizeof(SolidRun));
    for (size_t node = 0; node < grid_nodes(&a.c->grid); node++) {
        assert_near(share_of(b.solids, node, 1), share_of(a.solids, node, 1), share);
        for (int code = 0; code < 27; code++) {
            const int offset[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
            assert_near(solids_distance(b.solids, node, offset),
                        solids_distance(a.solids, node, offset), distance);
        }
    }
    cut_free(b);
}
