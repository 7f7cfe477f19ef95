#include "solver/observe/average_layout.h"

#include <assert.h>
#include <stdio.h>

/* In 2D a vector has no z component. */
static unsigned places_in_use(const FieldTable *table, const Grid *grid) {
    unsigned places = 0;
    for (int i = 0; i < table->count; i++) {
        const FieldRange range = field_range(&table->fields[i], grid);
        for (int c = 0; c < range.count && c < grid->dimensions; c++)
            places |= 1U << (range.first + c);
    }
    return places;
}

static int index_of(const AverageLayout *layout, int place) {
    for (int i = 0; i < layout->place_count; i++)
        if (layout->places[i] == place)
            return i;
    return AVERAGED_ZERO;
}

static int covariance_of(AverageLayout *layout, int place, int other) {
    const int a = index_of(layout, place < other ? place : other);
    const int b = index_of(layout, place < other ? other : place);
    if (a == AVERAGED_ZERO || b == AVERAGED_ZERO)
        return AVERAGED_ZERO;
    for (int value = layout->place_count; value < layout->value_count; value++)
        if (layout->pairs[value][0] == a && layout->pairs[value][1] == b)
            return value;
    assert(layout->value_count < MAX_AVERAGED);
    layout->pairs[layout->value_count][0] = a;
    layout->pairs[layout->value_count][1] = b;
    return layout->value_count++;
}

static Moment *add_moment(AverageLayout *layout, const FieldDeclaration *field,
                          const FieldDeclaration *other, const char *suffix) {
    Moment *moment = &layout->moments[layout->moment_count++];
    *moment = (Moment){.fields = {field, other}};
    const char *first = field->name, *second = other && other != field ? other->name : "";
    snprintf(moment->name, sizeof moment->name, "%s%s%s%s", first, *second ? "_" : "", second,
             suffix);
    return moment;
}

static void add_mean(AverageLayout *layout, const FieldDeclaration *field, const Grid *grid) {
    Moment *moment = add_moment(layout, field, NULL, "");
    const FieldRange range = field_range(field, grid);
    for (int c = 0; c < range.count; c++)
        moment->values[moment->components++] = index_of(layout, range.first + c);
}

static void add_variance(AverageLayout *layout, const FieldDeclaration *field, const Grid *grid) {
    Moment *moment = add_moment(layout, field, field, "_variance");
    const FieldRange range = field_range(field, grid);
    for (int place = range.first; place < range.first + range.count; place++)
        moment->values[moment->components++] = covariance_of(layout, place, place);
}

static void add_covariance(AverageLayout *layout, const FieldDeclaration *field,
                           const FieldDeclaration *other) {
    Moment *moment = add_moment(layout, field, other, "_covariance");
    for (int i = 0; i < field_places(field); i++)
        for (int j = 0; j < field_places(other); j++)
            moment->values[moment->components++] =
                covariance_of(layout, field->first + i, other->first + j);
}

void average_layout(const FieldTable *table, const Grid *grid, AverageLayout *layout) {
    *layout = (AverageLayout){0};
    const unsigned places = places_in_use(table, grid);
    for (int place = 0; place < FIELD_COUNT; place++)
        if (places >> place & 1)
            layout->places[layout->place_count++] = place;
    layout->value_count = layout->place_count;
    const FieldDeclaration *velocity = NULL, *end = table->fields + table->count;
    for (const FieldDeclaration *field = table->fields; field < end; field++) {
        add_mean(layout, field, grid);
        velocity = field->first == FIELD_VELOCITY ? field : velocity;
    }
    for (const FieldDeclaration *field = table->fields; field < end; field++) {
        if (field->first == FIELD_SOLID)
            continue;
        if (field->shape == SHAPE_VECTOR)
            add_covariance(layout, field, field);
        else
            add_variance(layout, field, grid);
        /* The density's flux is the pressure's, in another unit. */
        if (velocity && field != velocity && field->shape != SHAPE_CURL &&
            field->first != FIELD_DENSITY)
            add_covariance(layout, velocity, field);
    }
}
