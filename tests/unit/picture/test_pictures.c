#include "tests/unit/common.h"

#include "models/scheme.h"
#include "picture/canvas.h"
#include "picture/labels.h"
#include "picture/picture.h"
#include "picture/scale.h"

#include <png.h>
#include <stdio.h>
#include <unistd.h>

typedef struct {
    Grid grid;
    double (*value)(int field, const double point[3]);
    FieldSource fields;
    FieldTable declared; /* the default scheme's */
    const Solids *solids;
} Fixture;

static Status read_fields(void *context, size_t first, size_t count,
                          double *const values[FIELD_COUNT]) {
    const Fixture *fixture = context;
    assert_true(count <= FIELD_PIECE && first + count <= grid_nodes(&fixture->grid));
    for (size_t i = 0; i < count; i++) {
        double point[3];
        grid_point(&fixture->grid, first + i, point);
        for (int field = 0; field < FIELD_COUNT; field++)
            if (values[field])
                values[field][i] = fixture->value(field, point);
    }
    return STATUS_OK;
}

static int fixture_create(void **state) {
    Fixture *fixture = *state = memory_new(1, sizeof *fixture);
    fixture->fields =
        (FieldSource){.grid = &fixture->grid, .read = read_fields, .context = fixture};
    Scheme scheme;
    const Status status =
        scheme_select(&(SchemeChoice){.dimensions = 2, .model = "vector"}, &scheme);
    fixture->declared = scheme.fields;
    return status != STATUS_OK;
}

static int fixture_free(void **state) {
    Fixture *fixture = *state;
    grid_free(&fixture->grid);
    free(fixture);
    return 0;
}

#define TEST(function) cmocka_unit_test_setup_teardown(function, fixture_create, fixture_free)
#define assert_ok(call) assert_int_equal(call, STATUS_OK)

static void use_grid(Fixture *fixture, GridOptions options) {
    grid_free(&fixture->grid);
    grid_create(&options, &fixture->grid);
}

static double ramp(int field, const double point[3]) {
    return 1 + field + 0.5 * point[0] + 0.03125 * point[1] + 16 * point[2];
}

/* A linear current, and the field of the flux function x y. */
static double saddle(int field, const double point[3]) {
    if (field == FIELD_MAGNETIC || field == FIELD_MAGNETIC + 1)
        return field == FIELD_MAGNETIC ? -point[0] : point[1];
    return field == FIELD_CURRENT + 2 ? ramp(0, point) : 0;
}

static Status gather(void *context, const Piece *piece) {
    slice_gather(context, piece);
    return STATUS_OK;
}

static double centre(const SliceAxis *line, int pixel) {
    return line->low + (line->high - line->low) * (pixel + 0.5) / line->pixels;
}

static bool between_nodes(const SliceAxis *line, double position, double margin) {
    return position > line->position[1] + margin && position < line->position[line->count - 2];
}

/* Interpolation is exact for these fields, so each pixel must hold the value at its centre. */
static void check_plane(Fixture *fixture, int across, int up, int layer) {
    const Grid *grid = &fixture->grid;
    fixture->value = saddle;
    Slice slice;
    slice_create(grid, across, up, 120, &slice);
    assert_true(slice.across.count <= 244 && slice.up.count <= 244);
    const Layer current = {field_range(field_named(&fixture->declared, "current"), grid), 0, false};
    const unsigned fields = slice_choose(&slice, &current, 1, FIELD_MAGNETIC);
    Selection selection = {0};
    slice_select(&slice, &selection);
    selection_close(&selection);
    assert_true(runs_nodes(selection.runs, selection.run_count) <=
                (size_t)grid->n[across] * (size_t)grid->n[up]);
    assert_ok(selection_visit(&selection, &fixture->fields, fields, gather, &slice));
    slice_finish(&slice);
    float *pixels = memory_new(120, 120 * sizeof(float));
    slice_resample(&slice, layer, pixels);
    double point[3], offset = layer == LAYER_FLUX ? NAN : 0;
    point[slice.normal] = grid->position[slice.normal][grid->n[slice.normal] / 2];
    int checked = 0;
    for (int i = 0; i < slice.up.pixels * slice.across.pixels; i++) {
        point[across] = centre(&slice.across, i % slice.across.pixels);
        point[up] = centre(&slice.up, slice.up.pixels - 1 - i / slice.across.pixels);
        if (!between_nodes(&slice.across, point[across], grid->dx / 2) ||
            !between_nodes(&slice.up, point[up], 0))
            continue;
        const double expected = layer == LAYER_FLUX ? point[0] * point[1] : ramp(0, point);
        offset = isnan(offset) ? pixels[i] - expected : offset;
        assert_true(fabs(pixels[i] - offset - expected) < 2e-5);
        checked++;
    }
    assert_true(checked > 3000);
    free(pixels);
    selection_free(&selection);
    slice_free(&slice);
}

static void pixels_lie_at_true_positions(void **state) {
    Fixture *fixture = *state;
    static const double widths[] = {0.1, 0.2, 0.4, 0.8, 0.3, 0.1};
    const GridOptions grids[] = {
        {.dimensions = 2, .n = {12, 10}, .dx = 0.25, .origin = {-1, 0.5}},
        {.dimensions = 2, .n = {12, 14}, .dx = 0.25, .hexagonal = true},
        {.dimensions = 2, .n = {20, 6}, .dx = 0.1, .walls = {false, true}, .width = {NULL, widths}},
        {.dimensions = 2, .n = {701, 503}, .dx = 0.003}};
    for (size_t i = 0; i < COUNT_OF(grids); i++) {
        use_grid(fixture, grids[i]);
        check_plane(fixture, 0, 1, 0);
        check_plane(fixture, 0, 1, LAYER_FLUX);
    }
    use_grid(fixture, (GridOptions){.dimensions = 3, .n = {70, 66, 62}, .dx = 0.02});
    check_plane(fixture, 0, 1, 0);
    check_plane(fixture, 0, 2, 0);
    check_plane(fixture, 1, 2, 0);
}

/* Positive below y = 5 and negative above, in a uniform field along x. */
static double two_halves(int field, const double point[3]) {
    return field == FIELD_MAGNETIC + 1 ? 0 : field == FIELD_MAGNETIC || point[1] < 5 ? 1 : -1;
}

/* Draws every field, and returns the pixels of the current. */
static uint8_t *paint(Fixture *fixture, png_image *image) {
    const FieldTable *drawn = &fixture->declared;
    char path[] = "/tmp/alfven-picture-XXXXXX";
    assert_int_equal(close(mkstemp(path)), 0);
    Painter *painter = NULL;
    assert_ok(painter_create(&fixture->grid, fixture->solids, drawn, true, &painter));
    assert_ok(painter_gather(painter, &fixture->fields));
    painter_draw(painter, (Instant){0});
    assert_ok(painter_write(painter, (int)(field_named(drawn, "current") - drawn->fields), path));
    painter_free(painter);
    *image = (png_image){.version = PNG_IMAGE_VERSION};
    assert_true(png_image_begin_read_from_file(image, path));
    image->format = PNG_FORMAT_RGB;
    uint8_t *rgb = memory_new(image->height, 3 * (size_t)image->width);
    assert_true(png_image_finish_read(image, NULL, rgb, 0, NULL));
    assert_int_equal(remove(path), 0);
    return rgb;
}

static void positive_is_red_and_y_points_up(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture, (GridOptions){.dimensions = 2, .n = {12, 10}, .dx = 1});
    fixture->value = two_halves;
    png_image image;
    uint8_t *rgb = paint(fixture, &image);
    const size_t row = 3 * (size_t)image.width;
    const uint8_t *column = rgb + 3 * (size_t)(image.width / 2);
    const uint8_t *high = column + image.height / 4 * row, *low = high + image.height / 2 * row;
    assert_true(high[2] > 2 * high[0] && low[0] > 2 * low[2]);
    free(rgb);
}

/* The rows from y = 5 up are solid, and their values would swamp the scale. */
static double stray_in_solid(int field, const double point[3]) {
    return field == FIELD_MAGNETIC + 1 ? 0 : field == FIELD_MAGNETIC || point[1] < 5 ? 1 : -1000;
}

static void solids_are_grey_and_off_the_scale(void **state) {
    Fixture *fixture = *state;
    use_grid(fixture,
             (GridOptions){.dimensions = 2, .n = {12, 10}, .walls = {false, true}, .dx = 1});
    fixture->value = stray_in_solid;
    static SolidRun runs[] = {{0}, {60, 1, 0}};
    static const Solids slab = {.runs = runs, .run_count = 2};
    fixture->solids = &slab;
    for (int shown = 0; shown < 2; shown++) {
        for (int i = 0; i < fixture->declared.count; i++) {
            fixture->declared.fields[i].drawing.in_solids = shown;
            fixture->declared.fields[i].drawing.lines = 0;
        }
        png_image image;
        uint8_t *rgb = paint(fixture, &image);
        const size_t row = 3 * (size_t)image.width;
        const uint8_t *column = rgb + 3 * (size_t)(image.width / 2);
        const uint8_t *high = column + image.height / 4 * row, *low = high + image.height / 2 * row;
        if (shown) {
            assert_true(high[2] > 2 * high[0] && low[1] > 230);
        } else {
            assert_true(high[0] == high[2] && high[0] < 200 && low[0] > 2 * low[2]);
            /* The fluid keeps its colour right up to the outline. */
            const uint8_t *edge = low;
            while (memcmp(edge, low, 3) == 0)
                edge -= row;
            assert_true(edge[0] == edge[2] && edge[0] < 60);
        }
        free(rgb);
    }
}

static double broken(int field, const double point[3]) {
    return point[0] + point[1] < 1 ? NAN : point[1] < 3 ? INFINITY : field;
}

static void any_shape_and_any_values_give_a_bounded_picture(void **state) {
    Fixture *fixture = *state;
    static const int shapes[][3] = {{1, 1, 0},  {1, 64, 0}, {300000, 1, 0}, {3, 5000, 0},
                                    {1, 1, 50}, {1, 9, 7},  {2000, 2, 2}};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const int *n = shapes[i];
        use_grid(fixture, (GridOptions){.dimensions = n[2] ? 3 : 2,
                                        .n = {n[0], n[1], n[2]},
                                        .walls = {false, i % 2},
                                        .dx = 1});
        fixture->value = i % 3 ? ramp : broken;
        png_image image;
        free(paint(fixture, &image));
        assert_in_range(image.width, 400, 2000);
        assert_in_range(image.height, 150, 1100);
    }
}

static Scale scale_for(Drawing drawing, Layer layer, float low, float high) {
    float values[100] = {low, high};
    Spread spread = spread_empty();
    spread_add(&spread, values, COUNT_OF(values));
    return scale_choose(&drawing, &layer, spread);
}

static void the_scale_follows_the_declaration(void **state) {
    (void)state;
    Scale scale = scale_for((Drawing){0}, (Layer){{0, 1}, 0, false}, -3, 1);
    assert_true(scale.low == -3 && scale.high == 3 && scale.map == MAP_BLUE_RED);
    scale = scale_for((Drawing){0}, (Layer){{0, 3}, 0, false}, 0, 5);
    assert_true(scale.low == 0 && scale.high == 5 && scale.map == MAP_HEAT);
    scale = scale_for((Drawing){.heavy_tails = true}, (Layer){{0, 1}, 2, false}, -0.75F, 1);
    assert_true(scale.low == -0.5 && scale.high == 0.5 && scale.offset == 2 && scale.clipped);
    scale = scale_for((Drawing){.heavy_tails = true}, (Layer){{0, 1}, 0, false}, -7.5F, 10);
    assert_true(scale.high == 5 && scale.clipped && scale.map == MAP_BLUE_RED);
    scale = scale_for((Drawing){.heavy_tails = true}, (Layer){{0, 1}, 0, false}, 0, 0);
    assert_true(scale.high == 1 && !scale.clipped);
    scale = scale_for((Drawing){.uncentred = true}, (Layer){{0, 1}, 6400, false}, -0.125F, 0.25F);
    assert_true(scale.low == -0.125 && scale.high == 0.25 && scale.offset == 6400);
    assert_int_equal(scale_digits(scale), 6);
    scale = scale_for((Drawing){.uncentred = true}, (Layer){{0, 1}, 1, false}, 0, 0);
    assert_true(scale.low < 0 && scale.high > 0 && scale_digits(scale) < 11);
}

/* The smallest box that holds the ink of a text written at (100, 20). */
static Box ink_of(Align align, const char *text) {
    Canvas canvas;
    assert_ok(canvas_create(200, 40, &canvas));
    canvas_text(&canvas, 100, 20, align, text);
    int low[2] = {200, 40}, high[2] = {0, 0};
    for (int i = 0; i < 200 * 40; i++) {
        const int at[2] = {i % 200, i / 200};
        for (int axis = 0; axis < 2 && canvas.pixels[i]; axis++) {
            low[axis] = at[axis] < low[axis] ? at[axis] : low[axis];
            high[axis] = at[axis] > high[axis] ? at[axis] : high[axis];
        }
    }
    canvas_free(&canvas);
    return (Box){low[0], low[1], high[0] - low[0] + 1, high[1] - low[1] + 1};
}

static void text_is_utf8_aligned_and_clipped(void **state) {
    (void)state;
    const Box centred = ink_of(ALIGN_CENTRE, "808"), right = ink_of(ALIGN_RIGHT, "808");
    assert_in_range(2 * centred.left + centred.width, 198, 202);
    assert_in_range(2 * centred.top + centred.height, 40, 42);
    assert_in_range(right.left + right.width, 97, 100);
    /* One narrow letter that hangs below the baseline. */
    const Box gamma = ink_of(ALIGN_LEFT, "γ");
    assert_in_range(gamma.width, 6, 11);
    assert_true(gamma.top > centred.top && gamma.top + gamma.height > centred.top + centred.height);
    assert_true(ink_of(ALIGN_CENTRE, "\xff malformed, and far too long for the canvas").width >
                190);
}

static void every_field_with_a_dimension_has_a_unit(void **state) {
    const Fixture *fixture = *state;
    static const char *const units[][2] = {{"density", "kg/m³"}, {"velocity", "m/s"},
                                           {"magnetic", "T"},    {"vorticity", "1/s"},
                                           {"current", "A/m²"},  {"pressure", "Pa"}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        assert_string_equal(labels_si_unit(field_named(&fixture->declared, units[i][0])),
                            units[i][1]);
    assert_string_equal(labels_si_unit(&(FieldDeclaration){.first = FIELD_SOLID}), "");
}

static void labels_leave_a_panel_only_if_it_is_too_narrow(void **state) {
    Fixture *fixture = *state;
    Font *font = font_create();
    for (int nodes = 6; nodes <= 24; nodes *= 4) {
        use_grid(fixture, (GridOptions){.dimensions = 2, .n = {nodes, 48}, .dx = 0.2618});
        Slice slice;
        slice_create(&fixture->grid, 0, 1, 320, &slice);
        assert_int_equal(labels_overhang(font, &slice, false) > 0, nodes == 6);
        slice_free(&slice);
    }
    font_free(font);
}

/* CIE L*, which is independent of the colour space that the maps were built in. */
static double lightness(const uint8_t rgb[3]) {
    static const double weights[] = {0.2126, 0.7152, 0.0722};
    double luminance = 0;
    for (int c = 0; c < 3; c++)
        luminance += weights[c] * pow((rgb[c] / 255.0 + 0.055) / 1.055, 2.4);
    return 116 * cbrt(luminance) - 16;
}

static void colour_maps_darken_evenly(void **state) {
    (void)state;
    for (ColourMap map = MAP_BLUE_RED; map <= MAP_HEAT; map++) {
        uint8_t rgb[PALETTE_SIZE][3];
        palette_fill(map, rgb);
        const int palest = map == MAP_HEAT ? 0 : PALETTE_LEVELS / 2, last = PALETTE_LEVELS - 1;
        const double top = lightness(rgb[palette_index(palest, 0)]);
        const double slope = (top - lightness(rgb[palette_index(last, 0)])) / (last - palest);
        for (int level = 0; level <= last; level++) {
            const double even = top - slope * abs(level - palest);
            assert_true(fabs(lightness(rgb[palette_index(level, 0)]) - even) < 6);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(pixels_lie_at_true_positions),
        TEST(positive_is_red_and_y_points_up),
        TEST(solids_are_grey_and_off_the_scale),
        TEST(any_shape_and_any_values_give_a_bounded_picture),
        TEST(every_field_with_a_dimension_has_a_unit),
        TEST(labels_leave_a_panel_only_if_it_is_too_narrow),
        cmocka_unit_test(the_scale_follows_the_declaration),
        cmocka_unit_test(text_is_utf8_aligned_and_clipped),
        cmocka_unit_test(colour_maps_darken_evenly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
