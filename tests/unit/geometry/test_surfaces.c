/* STL files, with the defects that CAD programs leave in them. */
#include "support.h"

#include "geometry/mesh.h"

#include <stdio.h>

#define FILE_NAME "geometry_surfaces.stl"
#define FROM_FILE ("solids.a.file=" FILE_NAME)

typedef struct {
    float corners[3][3];
} Facet;

typedef LIST(Facet) Facets;

/* Each face has `parts`² squares. With a radius, they are pushed out onto a sphere. */
static void add_box(Facets *facets, const double low[3], const double high[3], int parts,
                    double radius) {
    static const int halves[2][3][2] = {{{0, 0}, {1, 0}, {1, 1}}, {{0, 0}, {1, 1}, {0, 1}}};
    for (int n = 0; n < 12 * parts * parts; n++) {
        const int axis = n % 3, side = n / 3 % 2, square[2] = {n / 12 % parts, n / 12 / parts};
        Facet facet;
        for (int i = 0; i < 3; i++) {
            double s[3];
            s[axis] = side - 0.5;
            for (int a = 0; a < 2; a++)
                s[(axis + 1 + a) % 3] =
                    (double)(square[a] + halves[n / 6 % 2][side ? i : 2 - i][a]) / parts - 0.5;
            const double length = sqrt(s[0] * s[0] + s[1] * s[1] + s[2] * s[2]);
            for (int a = 0; a < 3; a++)
                facet.corners[i][a] =
                    (float)((low[a] + high[a]) / 2 +
                            s[a] * (radius > 0 ? radius / length : high[a] - low[a]));
        }
        LIST_ADD(*facets, facet);
    }
}

static void add_ball(Facets *facets, int parts, double radius) {
    const double centre[3] = {0.51, 0.47, 0.5};
    add_box(facets, centre, centre, parts, radius);
}

static Facet reversed(Facet facet) {
    Facet result = facet;
    memcpy(result.corners[0], facet.corners[1], sizeof facet.corners[0]);
    memcpy(result.corners[1], facet.corners[0], sizeof facet.corners[0]);
    return result;
}

static void save_bytes(const void *bytes, size_t count) {
    FILE *file = fopen(FILE_NAME, "wb");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, count, file), count);
    assert_int_equal(fclose(file), 0);
}

/* With no normals, and a header that looks like text. */
static Text binary(const Facets *facets) {
    Text bytes = {0};
    text_printf(&bytes, "%-80s", "solid part\nfacet normal 0 0 1");
    text_append(&bytes, (const char *)&(uint32_t){(uint32_t)facets->count}, 4);
    for (size_t i = 0; i < facets->count; i++) {
        text_append(&bytes, (char[12]){0}, 12);
        text_append(&bytes, (const char *)&facets->items[i], 36);
        text_append(&bytes, (char[2]){0}, 2);
    }
    return bytes;
}

/* Empties the list. */
static void save(Facets *facets) {
    Text bytes = binary(facets);
    save_bytes(bytes.data, bytes.length);
    text_free(&bytes);
    free(facets->items);
    *facets = (Facets){0};
}

static Text as_text(const Facets *facets) {
    Text text = {0};
    text_printf(&text, "\xef\xbb\xbf SOLID my vertex\r\n");
    for (size_t i = 0; i < facets->count; i++) {
        text_printf(&text, "%s\tFACET NORMAL -1.#IND nan 0\r\nOUTER  LOOP\r\n",
                    i == 100 ? "ENDSOLID\r\nsolid facet\r\n" : "");
        for (int c = 0; c < 3; c++) {
            const float *p = facets->items[i].corners[c];
            text_printf(&text, "Vertex %+.7E %.8f %.8g\r\n", p[0], p[1], p[2]);
        }
        text_printf(&text, "ENDLOOP\r\nENDFACET\r\n");
    }
    text_printf(&text, "ENDSOLID facet");
    return text;
}

static void faces_on_grid_lines_agree_with_an_expression(void **state) {
    (void)state;
    Cut exact = CUT(
        "domain.grid=10",
        "solids.a.inside=x > -0.2 and x < 0.3 and y >= 0.1 and y <= 0.75 and abs(z - 0.5) < 0.2");
    assert_int_equal(exact.solids->bodies[0].nodes, 6 * 7 * 5);
    assert_near(exact.solids->bodies[0].volume, 0.5 * 0.65 * 0.4, 1e-9);
    Facets facets = {0};
    add_box(&facets, (double[]){-0.2, 0.1, 0.3}, (double[]){0.3, 0.75, 0.7}, 5, 0);
    Text text = as_text(&facets);
    save(&facets);
    assert_same_body(exact, CUT("domain.grid=10", FROM_FILE), 2e-5, 0);
    save_bytes(text.data, text.length);
    assert_same_body(exact, CUT("domain.grid=10", FROM_FILE), 2e-5, 0);

    add_box(&facets, (double[]){0, 0, 0}, (double[]){400, 500, 650}, 1, 0);
    save(&facets);
    assert_same_body(exact,
                     CUT("domain.grid=10", FROM_FILE, "solids.a.scale=0.001",
                         "solids.a.rotate=[0,90,90]", "solids.a.translate=[0.3,0.1,0.7]"),
                     2e-5, 0);
    text_free(&text);
    cut_free(exact);
}

static void a_fine_sphere_agrees_with_an_expression(void **state) {
    (void)state;
    Facets facets = {0};
    add_ball(&facets, 100, 0.3);
    save(&facets);
    Cut exact = CUT("solids.a.inside=(x-0.51)^2 + (y-0.47)^2 + (z-0.5)^2 < 0.09");
    assert_same_body(exact, CUT(FROM_FILE), 0.01, 0.01);
    cut_free(exact);
    exact = CUT(PLANE, "solids.a.inside=(x-0.51)^2 + (y-0.47)^2 > 0.09");
    assert_same_body(exact,
                     CUT(PLANE, FROM_FILE, "solids.a.translate.z=-0.5", "solids.a.invert=true"),
                     0.01, 0.01);
    cut_free(exact);
}

enum { INSIDE_OUT, SCRAMBLED, REPEATED, TWO_FACED, DEGENERATE, HOLED, CRACKED, SPLIT, DEFECTS };

static void add_with_defect(Facets *facets, Facet facet, int defect, uint64_t *random) {
    const bool chosen = draw(random, defect == HOLED ? 200 : 2) == 0;
    for (int i = 0; i < 9 && defect == CRACKED; i++)
        facet.corners[i / 3][i % 3] += (float)draw(random, 9) * 1e-7F;
    if (defect == INSIDE_OUT || (defect == SCRAMBLED && chosen))
        facet = reversed(facet);
    Facet extra = defect == TWO_FACED ? reversed(facet) : facet;
    for (int axis = 0; axis < 3 && (defect == DEGENERATE || defect == SPLIT) && chosen; axis++) {
        extra.corners[2][axis] = (facet.corners[0][axis] + facet.corners[1][axis]) / 2;
        if (defect == SPLIT) {
            extra.corners[0][axis] = facet.corners[2][axis];
            extra.corners[1][axis] = facet.corners[0][axis];
            facet.corners[0][axis] = extra.corners[2][axis];
        }
    }
    if (defect != HOLED || !chosen)
        LIST_ADD(*facets, facet);
    if (defect == TWO_FACED ||
        (chosen && (defect == REPEATED || defect == DEGENERATE || defect == SPLIT)))
        LIST_ADD(*facets, extra);
}

static void every_defect_gives_the_same_hollow_ball(void **state) {
    (void)state;
    Facets clean = {0}, facets = {0};
    add_ball(&clean, 8, 0.2);
    for (size_t i = 0; i < clean.count; i++)
        clean.items[i] = reversed(clean.items[i]);
    add_ball(&clean, 8, 0.4);
    Cut expected = {0};
    uint64_t random = 7;
    for (int defect = -1; defect < DEFECTS; defect++) {
        for (size_t i = 0; i < clean.count; i++)
            add_with_defect(&facets, clean.items[i], defect, &random);
        save(&facets);
        if (defect < 0)
            expected = CUT(FROM_FILE);
        else
            assert_same_body(expected, CUT(FROM_FILE), 1e-3, 0.004);
    }
    assert_int_equal(expected.solids->region_count, 2);
    cut_free(expected);
    free(clean.items);
}

static void parts_that_touch_or_overlap_are_joined(void **state) {
    (void)state;
    Cut exact =
        CUT("solids.a.inside=x > 0.2 and x < 0.8 and y > 0.3 and y < 0.6 and z > 0.1 and z < 0.5");
    for (int variant = 0; variant < 4; variant++) {
        Facets facets = {0};
        add_box(&facets, (double[]){0.2, 0.3, 0.1}, (double[]){0.5, 0.6, 0.5}, 2, 0);
        add_box(&facets, (double[]){variant % 2 ? 0.5 : 0.4, 0.3, 0.1}, (double[]){0.8, 0.6, 0.5},
                2, 0);
        if (variant >= 2)
            facets.items[1] = reversed(facets.items[1]);
        save(&facets);
        assert_same_body(exact, CUT(FROM_FILE), 2e-5, 0);
    }
    cut_free(exact);
}

static void assert_refused(const char *expected) {
    Cut cut;
    assert_int_equal(try_cut((const char *const[]){FROM_FILE, NULL}, &cut), STATUS_USAGE);
    assert_message(expected);
    assert_message(FILE_NAME);
    cut_free(cut);
}

static void what_cannot_be_mended_is_named(void **state) {
    (void)state;
    Facets facets = {0};
    add_ball(&facets, 2, 0.3);
    Text files[2] = {binary(&facets), as_text(&facets)};
    for (int i = 0; i < 2; i++) {
        for (size_t size = 90; size < files[i].length - 20; size += 97) {
            save_bytes(files[i].data, size);
            assert_refused("truncated");
        }
    }
    memcpy(files[0].data + 100, &(float){NAN}, 4);
    save_bytes(files[0].data, files[0].length);
    assert_refused("triangle 1 has a corner that is not a finite number");
    memset(files[0].data + 80, 1, 4);
    files[0].data[83] = 8;
    save_bytes(files[0].data, files[0].length);
    assert_refused("limit of 20000000");
    *strstr(files[1].data, "E-01") = 'x';
    save_bytes(files[1].data, files[1].length);
    assert_refused("line 4");
    save_bytes("", 0);
    assert_refused("empty");
    save_bytes("v 0 0 1\n", 8);
    assert_refused("not an STL");
    facets.count /= 2;
    save(&facets);
    assert_refused("its surface is open");
    text_free(&files[0]);
    text_free(&files[1]);
}

static int remove_file(void **state) {
    (void)state;
    return remove(FILE_NAME);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(faces_on_grid_lines_agree_with_an_expression),
        cmocka_unit_test(a_fine_sphere_agrees_with_an_expression),
        cmocka_unit_test(every_defect_gives_the_same_hollow_ball),
        cmocka_unit_test(parts_that_touch_or_overlap_are_joined),
        cmocka_unit_test(what_cannot_be_mended_is_named),
    };
    return cmocka_run_group_tests(tests, NULL, remove_file);
}
