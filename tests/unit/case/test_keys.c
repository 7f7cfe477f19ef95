/* What each key means. */
#include "support.h"

#include "case/keys.h"

static double at_x(const Expression *expression, double x) {
    return expression_value(expression, &(Arguments){.point = {x}});
}

static void defaults_are_filled_in(void **state) {
    (void)state;
    Case *c = load(plain_case, NULL);
    assert_string_equal(c->name, "test");
    assert_string_equal(c->model.lattice, "d2q9");
    assert_string_equal(c->model.magnetic_lattice, "d2q5");
    assert_string_equal(c->model.collision, "entropic");
    assert_true(isnan(parameter_value(&c->model.parameters, "blend", 0)) &&
                isnan(parameter_value(&c->model.parameters, "rates", 2)) && isnan(c->time.step));
    assert_int_equal(c->initial.density_kind, DENSITY_BALANCED);
    assert_true(c->time.mach == 0.05 && c->time.steps == -1 && !c->initial.velocity[1]);
    assert_true(c->output.diagnostics_every == 0.04 && c->output.images_every == 0.4 &&
                c->output.fields_every == 4 && c->output.checkpoint_every == 600);
    assert_non_null(strstr(c->json, "\"collision\": \"entropic\""));
    case_free(c);

    c = load(plain_case, SET("model=Hybrid", "domain.size.2=1", "initial=null", "boundaries.z={}"));
    assert_string_equal(c->model.lattice, "d3q19");
    assert_string_equal(c->model.collision, "bgk");
    assert_null(c->model.magnetic_lattice);
    assert_true(at_x(c->initial.density, 0) == 1 && c->output.spectra_every == 0);
    case_free(c);
}

static void every_key_arrives(void **state) {
    (void)state;
    char *text = source_file("tests/unit/case/every-key.json");
    Case *c = load(text, NULL);
    const double mu0 = 1.25663706e-6, per_tesla = 1 / sqrt(mu0 * 6400);
    assert_near(at_x(c->initial.magnetic[0], 0), 0.5 * per_tesla, 1e-7);
    assert_near(at_x(c->initial.magnetic[1], 1), sin(2) * per_tesla, 1e-7);
    assert_near(c->initial.random.magnetic_energy, 0.2 * per_tesla * per_tesla, 1e-6);
    assert_near(c->fluid.resistivity, 1 / (mu0 * 3e6), 1e-8);
    assert_near(expression_value(c->fluid.resistivity_of_j, &(Arguments){.j = mu0 * per_tesla}),
                2 / (mu0 * 3e6), 1e-8);
    assert_near(at_x(c->initial.stream_function, 2), exp(-4), 1e-15);
    assert_near(expression_value(c->initial.random.shape, &(Arguments){.k = 4}), 1.0 / 64, 0);
    assert_near(c->time.step, M_PI / 16 / 64, 1e-17);
    assert_true(case_parameter(c, "late") == 4 && isnan(case_parameter(c, "r2")));
    assert_true(c->model.precision == PRECISION_DOUBLE &&
                parameter_value(&c->model.parameters, "rates", 1) == 1.2 &&
                parameter_value(&c->model.parameters, "magnetic_ghost_time", 0) == 0.5 &&
                parameter_value(&c->model.parameters, "blend", 0) == 0.9 &&
                parameter_value(&c->model.parameters, "alpha", 0) == 0.4 &&
                parameter_value(&c->model.parameters, "sound_speed", 0) == 0.3);
    assert_true(c->initial.random.seed == 7 && c->initial.random.band[1] == 4);
    assert_true(c->time.speed == 3 && c->time.steady == 1e-6 && c->clean_divergence_every == 0.5);
    assert_true(c->output.spectra_every == 0.4 && expression_uses(c->force[0], VARIABLE_T));
    assert_string_equal(c->output.probes[0].name, "probe1");
    assert_string_equal(c->output.probes[1].name, "edge");
    assert_string_equal(c->output.profiles[1].name, "x2");
    assert_near(c->output.profiles[0].point[1], M_PI / 2 - 1, 1e-15);
    assert_true(c->output.profiles[1].point[1] == 0 && c->output.profiles[2].point[0] == 1);
    case_free(c);
    free(text);
}

static void grids_follow_the_box(void **state) {
    (void)state;
    Case *c =
        load(plain_case, SET("domain={size:[null,2],origin:-1,grid:[3,8]}", "boundaries.y={}"));
    assert_true(c->grid.dx == 0.25 && c->grid.size[0] == 0.75);
    assert_true(c->grid.position[0][0] == -1 && c->grid.position[1][0] == -0.875);
    case_free(c);

    c = load(plain_case, SET("domain={size:[1,1],grid:256}", "model=bidirectional"));
    assert_true(c->grid.hexagonal && c->grid.n[1] == 296);
    assert_near(c->row_mismatch, 296 * sqrt(0.75) / 256 - 1, 1e-15);
    case_free(c);

    c = load(plain_case, SET("domain={size:[null,2],grid:[1,64]}", "model=bidirectional"));
    assert_near(c->grid.size[1], 2, 1e-14);
    assert_true(c->grid.n[1] == 64 && c->row_mismatch == 0);
    case_free(c);

    c = load(plain_case, SET("domain={size:[null,2],grid:[1,64]}",
                             "domain.stretch.y=100^(1-abs(2*s-1))", "boundaries.y={}"));
    const double growth = pow(100, 1.0 / 32);
    assert_true(c->grid.stretched[1] && !c->grid.stretched[0]);
    assert_near(c->grid.dx, (growth - 1) / 99, 1e-15);
    assert_near(c->grid.width[1][5] / c->grid.width[1][4], growth, 1e-14);
    assert_near(c->grid.size[1], 2, 1e-14);
    case_free(c);
}

static void faces_override_their_axis(void **state) {
    (void)state;
    Case *c =
        load(plain_case, SET("boundaries={Y:{velocity:Free Slip,magnetic:Conducting},x:periodic}",
                             "boundaries.y+.velocity=[2*x,0]"));
    assert_true(c->grid.periodic[0] && !c->grid.periodic[1]);
    assert_true(c->walls[2].velocity == WALL_FREE_SLIP && c->walls[2].magnetic == WALL_CONDUCTING);
    assert_true(c->walls[3].velocity == WALL_MOVING && c->walls[3].magnetic == WALL_CONDUCTING);
    assert_near(at_x(c->walls[3].motion[0], 3), 6, 0);
    case_free(c);
}

static void overrides_do_what_is_meant(void **state) {
    (void)state;
    Case *plain = load(plain_case, NULL);
    Case *c = load(plain_case, SET("time.steps=7", "time.step=dx/2", "initial.velocity[1]=u0",
                                   "force.1=3", "title=[1e3", "parameters.u0=Ha+1"));
    assert_true(c->time.steps == 7 && isnan(c->time.end) && isnan(c->time.mach));
    assert_true(c->time.step == 0.0625 && isnan(c->output.diagnostics_every));
    assert_true(at_x(c->initial.velocity[1], 0) == 6 && at_x(c->force[1], 0) == 3 && !c->force[0]);
    assert_string_equal(c->title, "[1e3");
    case_free(c);

    c = load(plain->json,
             SET("time.end=8", "domain.grid=16", "fluid.viscosity=0.020000000000000004"));
    char **keys = case_differences(plain, c);
    assert_string_equal(keys[0], "fluid.viscosity");
    assert_string_equal(keys[1], "time.end");
    assert_null(keys[2]);
    free(keys);
    case_free(c);
    case_free(plain);
}

static void other_shapes_mean_the_same(void **state) {
    (void)state;
    Case *c =
        load(plain_case, SET("model.rates=[1,1.5,null]", "output.probes={tip:[1,0.5],b:{x:0}}",
                             "output.profiles={along:Y,through:0.25}",
                             "initial.random={kmin:2,kmax:9,spectrum:-2,kinetic:1}"));
    assert_true(parameter_value(&c->model.parameters, "rates", 1) == 1.5 &&
                isnan(parameter_value(&c->model.parameters, "rates", 2)));
    assert_string_equal(c->output.probes[0].name, "tip");
    assert_true(c->output.probes[1].point[0] == 0 && c->output.probes[1].point[1] == 0.5);
    assert_true(c->output.profiles[0].axis == 1 && c->output.profiles[0].point[0] == 0.25);
    assert_true(c->initial.random.band[0] == 2 && c->initial.random.kinetic_energy == 1);
    assert_near(expression_value(c->initial.random.shape, &(Arguments){.k = 2}), 0.25, 0);
    case_free(c);
}

static void wrong_values_are_refused_with_the_fix(void **state) {
    (void)state;
    static const char *const rows[][3] = {
        {"The nearest grid that fits is 18, which is [18, 9]", "domain.grid=17"},
        {"The nearest grid that fits is [16, 8]", "domain.grid=[16,16]"},
        {"may be null only", "domain.size.1=null"},
        {"whole number", "domain.grid=16.5"},
        {"must be a list", "domain.stretch.y=1+s"},
        {"width must be positive", "domain.stretch.y=s-0.5", "domain.grid=[4,4]"},
        {"--set fluid.viscosity: must be positive", "fluid.viscosity=-1"},
        {"cannot depend on x", "fluid.viscosity=x"},
        {"at j = 0", "fluid.resistivity=j"},
        {"needs \"units\": \"si\"", "fluid.density=1000"},
        {"give fluid.conductivity", "units=si"},
        {"Did you mean \"double\"?", "model.precision=duoble"},
        {"one node deep", "initial.velocity.2=1"},
        {"needs 2", "force=[1]"},
        {"boundaries.y-: needs a wall too", "boundaries.y+={}"},
        {"its velocity or its pressure", "boundaries.y={velocity:[0,1],pressure:0}"},
        {"Did you mean \"no-slip\"?", "boundaries.y=no-slop"},
        {"no z axis", "boundaries.z={}"},
        {"has walls", "boundaries.y={}", "clean_divergence_every=1"},
        {"has walls", "boundaries.y={}", "initial.density=balanced"},
        {"adds nothing", "initial.random.seed=1"},
        {"outside the box", "output.probes=[[3,0]]"},
        {"cannot name a column", "output.probes={../a:[0,0]}"},
        {"is taken", "output.profiles=[x,{axis:y,name:x}]"},
        {"Did you mean \"Ha\"?", "parameters.ha=3"},
        {"Did you mean \"parameters.Ha\"?", "Ha=3"},
        {"Did you mean \"end\"?", "time.ned=null"},
        {"write KEY=VALUE", "time.end"},
        {"dotted path", "time..end=1"},
        {"has no part", "domain.grid.1=4"},
        {"numbered 0 to 1", "domain.size.5=4"},
        {"is open. Add ]", "domain.grid=[4,2"},
    };
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        assert_refused(plain_case, SET(rows[i][1], rows[i][2]), rows[i][0]);
    assert_refused(
        plain_case,
        SET("units=si", "fluid.conductivity=1", "fluid.density=900", "initial.density=900"),
        "relative to fluid.density");
}

/* The "properties" of a schema, or of the first of its alternatives that has them. */
static const cJSON *properties(const cJSON *schema) {
    const cJSON *found = json_member(schema, "properties");
    const cJSON *alternatives = json_member(schema, "anyOf");
    for (const cJSON *a = alternatives ? alternatives->child : NULL; a && !found; a = a->next)
        found = json_member(a, "properties");
    return found;
}

static const cJSON *section_schema(const cJSON *root, const char *section) {
    const cJSON *schema = json_member(json_member(root, "$defs"), section);
    if (schema)
        return schema;
    char *path = memory_copy_string(section), *rest = NULL;
    schema = root;
    for (char *part = strtok_r(path, ".", &rest); part; part = strtok_r(NULL, ".", &rest))
        schema = json_member(properties(schema), part);
    free(path);
    return schema;
}

static void schema_has_exactly_the_loaders_keys(void **state) {
    (void)state;
    char *text = source_file("schema/case.schema.json");
    cJSON *root = cJSON_Parse(text);
    for (const Key *key = case_keys(); key->name; key++) {
        const cJSON *listed = properties(section_schema(root, key->section)), *item = NULL;
        if (!json_member(listed, key->name) || (key->alias && !json_member(listed, key->alias)))
            fail_msg("the schema lacks %s.%s or its alias", key->section, key->name);
        cJSON_ArrayForEach(item, listed) {
            if (!key_name(key->section, item->string))
                fail_msg("the loader lacks %s.%s", key->section, item->string);
        }
    }
    cJSON_Delete(root);
    free(text);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(defaults_are_filled_in),
        cmocka_unit_test(every_key_arrives),
        cmocka_unit_test(grids_follow_the_box),
        cmocka_unit_test(faces_override_their_axis),
        cmocka_unit_test(overrides_do_what_is_meant),
        cmocka_unit_test(other_shapes_mean_the_same),
        cmocka_unit_test(wrong_values_are_refused_with_the_fix),
        cmocka_unit_test(schema_has_exactly_the_loaders_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
