/* Bodies from expressions, against their exact shapes. */
#include "support.h"

#include "expression/range.h"

static double exact_distance(const double from[3], const int offset[3], double dx,
                             const double centre[3], double radius) {
    double a = 0, b = 0, c = -radius * radius;
    for (int axis = 0; axis < 3; axis++) {
        const double arm = remainder(from[axis] - centre[axis], 1);
        a += pow(offset[axis] * dx, 2);
        b += offset[axis] * dx * arm;
        c += arm * arm;
    }
    return (-b - sqrt(b * b - a * c)) / a;
}

static void a_sphere_on_a_corner_is_whole(void **state) {
    (void)state;
    const double centre[3] = {0.02, 0.97, -0.06}, radius = 0.3;
    Cut cut = CUT("solids.a.inside=(x-0.02)^2 + (y-0.97)^2 + (z+0.06)^2 < 0.3^2");
    const Grid *grid = &cut.c->grid;
    const SolidBody *body = cut.solids->bodies;
    assert_near(body->volume / (4 * M_PI / 3 * pow(radius, 3)), 1, 1e-3);
    for (int axis = 0; axis < 3; axis++) {
        assert_near(body->centroid[axis], centre[axis], 0.01 * grid->dx);
        assert_near(body->extent[axis], 2 * radius, 0.1 * grid->dx);
    }
    uint64_t links = 0;
    for (size_t node = 0; node < grid_nodes(grid); node++) {
        int at[3];
        double point[3], square = 0;
        grid_index(grid, node, at);
        grid_point(grid, node, point);
        for (int axis = 0; axis < 3; axis++)
            square += pow(remainder(point[axis] - centre[axis], 1), 2);
        assert_int_equal(solids_body(cut.solids, node), sqrt(square) < radius + 1e-3 * grid->dx);
        for (int code = 0; code < 27 && !solids_body(cut.solids, node); code++) {
            const int o[3] = {code % 3 - 1, code / 3 % 3 - 1, code / 9 - 1};
            const int other = ((at[2] + o[2] + 16) % 16 * 16 + (at[1] + o[1] + 16) % 16) * 16 +
                              (at[0] + o[0] + 16) % 16;
            if (!solids_body(cut.solids, (size_t)other))
                continue;
            links++;
            assert_near(solids_distance(cut.solids, node, o),
                        exact_distance(point, o, grid->dx, centre, radius), 1e-6);
        }
    }
    assert_int_equal(cut.solids->link_count, links);
    cut_free(cut);
}

static void what_is_unbounded_or_periodic_means_what_it_says(void **state) {
    (void)state;
    static const struct {
        const char *body;
        double volume;
        int wrap[2], regions;
    } bodies[] = {
        {"{inside:'y < 0.1'}", 0.1, {0, 0}, 1},
        {"{inside:'y > -5 and y < 0.1'}", 0.1, {0, 0}, 1},
        {"{inside:'abs(y) < 0.1'}", 0.2, {0, -1}, 1},
        {"{inside:'not hypot(x-0.5, y-0.5) < 0.4'}", 1 - 0.16 * M_PI, {0, 0}, 1},
        {"{inside:'abs(hypot(x-0.5, y-0.5) - 0.6) < 0.2'}", 1 - 0.16 * M_PI, {0, 0}, 1},
        {"{inside:'hypot(x, y) < 0.4', invert:true}", 1 - 0.04 * M_PI, {0, 0}, 1},
        {"{inside:'sin(4*pi*x) < 0'}", 0.5, {0, 0}, 2},
        {"{inside:'hypot(x, y-0.5) < 0.2 or hypot(x-1, y-0.5) < 0.2'}", 0.04 * M_PI, {0, 0}, 1},
        {"{inside:'hypot(x-0.15, y+0.15) < 0.2'}", 0.04 * M_PI, {-1, -1}, 1},
        {"{inside:'hypot(x-1.5, y-0.5) < 0.2'}", 0, {0, 0}, 1},
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        char *override = text_format("solids.a=%s", bodies[i].body);
        for (char *c = override; (c = strchr(c, '\'')) != NULL;)
            *c = '"';
        Cut cut = CUT(PLANE, override);
        assert_near(cut.solids->bodies[0].volume, bodies[i].volume, 4e-4);
        assert_memory_equal(cut.geometry->facts[0].wrap, bodies[i].wrap, sizeof bodies[i].wrap);
        assert_int_equal(cut.solids->region_count, bodies[i].regions);
        cut_free(cut);
        free(override);
    }
}

/* Of the unit cube about the origin, below the plane n·p = h, where no component of n is 0. */
static double exact_share(const double n[3], double h) {
    double sum = 0;
    for (int corner = 0; corner < 8; corner++) {
        double depth = h, sign = 1;
        for (int axis = 0; axis < 3; axis++) {
            depth -= n[axis] * ((corner >> axis & 1) - 0.5);
            sign *= corner >> axis & 1 ? -1 : 1;
        }
        sum += sign * pow(fmax(depth, 0), 3);
    }
    return sum / (6 * n[0] * n[1] * n[2]);
}

static void shares_are_right_to_about_a_hundredth(void **state) {
    (void)state;
    static const double normals[][3] = {{1, 0.003, 0.002}, {0.002, 1, 0.003},  {0.003, 0.002, 1},
                                        {0.6, 0.7, 0.4},   {0.002, 0.71, 0.7}, {0.9, 0.3, 0.002}};
    for (size_t i = 0; i < COUNT_OF(normals); i++) {
        const double *n = normals[i];
        char *override =
            text_format("solids.a.inside=%g*x + %g*y + %g*z < 0.613", n[0], n[1], n[2]);
        Cut cut = CUT("boundaries={x:{},y:{},z:{}}", override);
        double worst = 0;
        for (size_t node = 0; node < grid_nodes(&cut.c->grid); node++) {
            double p[3];
            grid_point(&cut.c->grid, node, p);
            const double exact =
                exact_share(n, 16 * (0.613 - n[0] * p[0] - n[1] * p[1] - n[2] * p[2]));
            worst = fmax(worst, fabs(share_of(cut.solids, node, 1) - exact));
        }
        assert_near(worst, 0, 0.02);
        cut_free(cut);
        free(override);
    }
}

static void a_thin_wall_keeps_its_share_beside_a_later_body(void **state) {
    (void)state;
    Cut cut = CUT("domain={size:[null,1,1],grid:[1,32,32]}",
                  "solids.wall.inside=abs(hypot(y-0.5, z-0.5) - 0.4) < 0.005",
                  "solids.outside.inside=hypot(y-0.5, z-0.5) > 0.4");
    double shares = 0;
    for (size_t node = 0; node < 1024; node++)
        shares += share_of(cut.solids, node, 1) / 1024;
    assert_near(shares / (M_PI * (0.16 - 0.395 * 0.395)), 1, 0.01);
    assert_near(cut.solids->bodies[0].volume, shares / 32, 1e-9);
    for (size_t i = 0; i < cut.solids->crossing_count; i++) {
        const SolidCrossing *crossing = &cut.solids->crossings[i];
        const int dy = crossing->direction / 3 % 3 - 1, dz = crossing->direction / 9 - 1;
        double p[3];
        grid_point(&cut.c->grid, crossing->node, p);
        assert_int_equal(crossing->direction % 3, 1);
        assert_near(hypot(p[1] + dy * crossing->distance / 32.0 - 0.5,
                          p[2] + dz * crossing->distance / 32.0 - 0.5),
                    0.395, 1e-6);
    }
    assert_true(cut.solids->crossing_count > 100);
    cut_free(cut);
}

static void a_node_on_the_surface_is_solid(void **state) {
    (void)state;
    Cut open = CUT(PLANE, "solids.a.inside=hypot(x-0.5, y-0.5) < 5*dx");
    assert_int_equal(open.solids->bodies[0].nodes, 81);
    assert_same_body(open, CUT(PLANE, "solids.a.inside=(x-0.5)^2 + (y-0.5)^2 <= 25*dx^2"), 1e-6,
                     1e-6);
    assert_near(solids_distance(open.solids, 16 * 32 + 10, (int[]){1, 0, 0}), 1, 0);
    cut_free(open);
}

static void a_stretched_grid_has_volumes_and_no_crossings(void **state) {
    (void)state;
    Cut cut = CUT("domain={size:[1,1],grid:[24,40],stretch:{x:1+s,y:1+2*s}}",
                  "boundaries={x:{},y:{}}", "solids.a.inside=hypot(x-0.4, y-0.6) < 0.3");
    assert_near(cut.solids->bodies[0].volume / (0.09 * M_PI), 1, 1e-3);
    assert_near(cut.solids->fluid_share, 1 - 0.09 * M_PI, 0.01);
    assert_true(cut.solids->link_count > 0 && cut.solids->crossing_count == 0);
    cut_free(cut);
}

static void intervals_never_contradict_points(void **state) {
    (void)state;
    static const char *const texts[] = {
        "sin(3*x)*cos(y) + tan(z/2) < 0.3",  "sqrt(x) + log(y) > z^3 or x^-2 > 9",
        "not sqrt(x*y) < 1 and abs(z) != 5", "mod(x, 0.7) < hypot(y, z)/4",
        "atan2(y, x) > acos(z) || x^y > 2",  "min(sqrt(x), y) >= if(z < 0, x^10, y^1.5)",
        "cosh(x)/y == 1 or floor(z) == -1",  "not not max(x, sech(y)) <= erfc(z)",
    };
    uint64_t random = 1;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Expression *expression = NULL;
        assert_int_equal(expression_parse(texts[i], &(Scope){.variables = 7}, &expression),
                         STATUS_OK);
        assert_true(expression_is_condition(expression));
        int known = 0;
        for (int trial = 0; trial < 4000; trial++) {
            double low[3], high[3];
            for (int axis = 0; axis < 3; axis++) {
                low[axis] = draw(&random, 400) / 100.0 - 2;
                high[axis] = low[axis] + draw(&random, 50) / 100.0;
            }
            const Truth truth = expression_truth(expression, low, high);
            known += truth != TRUTH_UNKNOWN;
            for (int sample = 0; sample < 8 && truth != TRUTH_UNKNOWN; sample++) {
                Arguments at = {0};
                for (int axis = 0; axis < 3; axis++)
                    at.point[axis] =
                        low[axis] + (high[axis] - low[axis]) * draw(&random, 100) / 100;
                assert_int_equal(expression_value(expression, &at) != 0, truth == TRUE_EVERYWHERE);
            }
        }
        assert_true(known > 400);
        expression_free(expression);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sphere_on_a_corner_is_whole),
        cmocka_unit_test(what_is_unbounded_or_periodic_means_what_it_says),
        cmocka_unit_test(shares_are_right_to_about_a_hundredth),
        cmocka_unit_test(a_thin_wall_keeps_its_share_beside_a_later_body),
        cmocka_unit_test(a_node_on_the_surface_is_solid),
        cmocka_unit_test(a_stretched_grid_has_volumes_and_no_crossings),
        cmocka_unit_test(intervals_never_contradict_points),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
