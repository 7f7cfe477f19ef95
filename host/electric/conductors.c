/* What each cell is made of, how well each link conducts, and the field and the walls' velocity. */
#include "electric/internal.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The least share of a link that lies between a node and an electrode. */
#define NEAREST 0.1
/* Keeps the sign of a cut face that is closed. */
#define CLOSED 1e-18

int conductors_leader(const Circuit *circuit, int contact) {
    const Contact *contacts = circuit->contacts;
    if (contact >= FACE_COUNT || contacts[contact].kind != CONTACT_FLOATING)
        return contact;
    int first = 0;
    while (contacts[first].kind != CONTACT_FLOATING)
        first++;
    for (int face = first; face < FACE_COUNT; face++)
        if (contacts[face].kind == CONTACT_FLOATING && face / 2 != first / 2)
            return first;
    return contact;
}

double conductors_handedness(const Network *network) {
    return network->lines[ALONG_M].axis == (network->lines[ALONG_X].axis + 1) % 3 ? 1 : -1;
}

typedef struct {
    size_t node; /* its own, or the nearest */
    int layers;  /* the faces that it lies beyond */
    int face;    /* one of them: a terminal before all, and then an insulator */
    int body;    /* of the node */
} Cell;

static Cell cell_at(const Network *network, const int at[3]) {
    const Grid *grid = network->options.grid;
    const Contact *contacts = network->options.circuit->contacts;
    Cell cell = {.face = -1};
    int index[3] = {0};
    for (int along = 0; along < 3; along++) {
        const Line *line = &network->lines[along];
        const int side = line_side(line, at[along]), face = 2 * line->axis + side;
        index[line->axis] = side >= 0 ? side * (line->nodes - 1)
                                      : (at[along] - line->first + line->nodes) % line->nodes;
        if (side < 0)
            continue;
        if (cell.layers++ == 0 || contacts[cell.face].kind == CONTACT_RESISTIVE ||
            contact_is_terminal(contacts[face]))
            cell.face = face;
    }
    cell.node = grid_node(grid, index);
    cell.body = solids_body(network->options.solids, cell.node);
    return cell;
}

/* NULL for the fluid. */
static const Contact *contact_in(const Network *network, const Cell *cell) {
    const Contact *contacts = network->options.circuit->contacts;
    return cell->layers ? contacts + cell->face
           : cell->body ? contacts + contact_of_body(cell->body)
                        : NULL;
}

static bool is_terminal(const Network *network, const Cell *cell) {
    const Contact *contact = contact_in(network, cell);
    return contact && contact_is_terminal(*contact);
}

/* An electrode acts through the nodes that it holds. Elsewhere it is like its `surroundings`. */
static double conductivity_of(const Network *network, int body, double surroundings) {
    if (body == 0)
        return 1;
    const Contact contact = network->options.circuit->contacts[contact_of_body(body)];
    return contact_is_terminal(contact) ? surroundings : contact.value;
}

/* Of the whole cell, as an openness. */
static double mean_conductivity(const Network *network, const Cell *cell) {
    const Solids *solids = network->options.solids;
    const double own = conductivity_of(network, cell->body, 1);
    const SolidShare *share = solids_shares_from(solids, cell->node);
    double mean = 1;
    bool cut = false;
    for (; share && share < solids->shares + solids->share_count && share->node == cell->node;
         share++) {
        mean += share->share * (conductivity_of(network, share->body, own) - 1);
        cut = true;
    }
    return cut ? -fmax(mean, CLOSED) : own;
}

static double in_series(const double halves[2], double low, double high) {
    return low > 0 && high > 0 ? (halves[0] + halves[1]) / (halves[0] / low + halves[1] / high) : 0;
}

/* The parts of the face conduct side by side. */
static double openness_between(const Network *network, int axis, const Cell ends[2],
                               const double halves[2]) {
    const Solids *solids = network->options.solids;
    const double low = conductivity_of(network, ends[0].body, 0);
    const double high = conductivity_of(network, ends[1].body, 0);
    size_t count = 0;
    const SolidFace *parts = solids_face_parts(solids, ends[0].node, axis, &count);
    if (count == 0)
        return in_series(halves, low, high);
    double sum = 0;
    for (const SolidFace *part = parts; part < parts + count; part++)
        sum += part->share * in_series(halves, conductivity_of(network, part->low, fmax(low, high)),
                                       conductivity_of(network, part->high, fmax(low, high)));
    const bool fluid = count == 1 && parts->low == 0 && parts->high == 0;
    return fluid ? sum : -fmax(sum, CLOSED);
}

/* The potential is the electrode's where the link meets it (Gibou and others 2002). */
static double openness_to_electrode(const Network *network, int axis, const Cell *from, int way) {
    int offset[3] = {0};
    offset[axis] = way;
    const double distance =
        from->body ? 0.5 : solids_distance(network->options.solids, from->node, offset);
    return conductivity_of(network, from->body, 0) / fmax(distance, NEAREST);
}

static double openness_above(const Network *network, const int at[3], int along) {
    const Line *line = &network->lines[along];
    int next[3] = {at[0], at[1], at[2]};
    next[along]++;
    const Cell ends[2] = {cell_at(network, at), cell_at(network, next)};
    const bool terminal[2] = {is_terminal(network, &ends[0]), is_terminal(network, &ends[1])};
    if ((terminal[0] && terminal[1]) || line_link_above(line, at[along]) == 0)
        return 0;
    if (ends[0].layers && ends[1].layers)
        return 1;
    if (ends[0].layers || ends[1].layers || line->n == 1) {
        const int inner = ends[0].layers > 0;
        return terminal[inner] ? 1 / NEAREST : mean_conductivity(network, &ends[inner]);
    }
    if (terminal[0] || terminal[1])
        return openness_to_electrode(network, line->axis, &ends[terminal[0]], terminal[0] ? -1 : 1);
    const double halves[2] = {line_half(line, at[along]), line_half(line, next[along])};
    return openness_between(network, line->axis, ends, halves);
}

static bool is_linked(const Network *network, const int at[3]) {
    for (int link = 0; link < 6; link++) {
        int from[3] = {at[0], at[1], at[2]};
        from[link / 2] -= link % 2;
        if (fabs(openness_above(network, from, link / 2)) > CLOSED)
            return true;
    }
    return false;
}

static int kind_of(const Network *network, const int at[3], const Cell *cell) {
    const Circuit *circuit = network->options.circuit;
    const Contact *contact = contact_in(network, cell);
    if (!contact)
        return KIND_FLUID;
    if (contact_is_terminal(*contact))
        return conductors_kind(conductors_leader(circuit, (int)(contact - circuit->contacts)));
    const bool conducts =
        contact->kind == CONTACT_RESISTIVE || (!cell->layers && is_linked(network, at));
    return conducts ? KIND_CONDUCTOR : KIND_DEAD;
}

enum {
    OF_KIND,
    OF_OPENNESS,
    OF_FIELD = OF_OPENNESS + 3,
    OF_WALL = OF_FIELD + 3,
    VALUES = OF_WALL + 3
};

static void describe_cell(const Network *network, const int at[3], double values[VALUES]) {
    const NetworkOptions *options = &network->options;
    const Cell cell = cell_at(network, at);
    values[OF_KIND] = kind_of(network, at, &cell);
    double point[3], field[3] = {0}, velocity[3] = {0};
    if (!options->uniform_field) {
        grid_point(options->grid, cell.node, point);
        options->field_at(options->context, point, field);
    }
    if (cell.layers == 1 && values[OF_KIND] == KIND_CONDUCTOR)
        options->wall_velocity(options->context, cell.face, cell.node, velocity);
    for (int along = 0; along < 3; along++) {
        values[OF_OPENNESS + along] = options->solids ? openness_above(network, at, along) : 1;
        values[OF_FIELD + along] = conductors_handedness(network) *
                                   field[network->lines[along].axis] / options->peak_field;
        values[OF_WALL + along] = velocity[along] / options->speed;
    }
}

/* Or NO_ARRAY. */
static int array_of(const Network *network, int value) {
    const int first = value >= OF_WALL       ? ARRAY_VELOCITY
                      : value >= OF_FIELD    ? network->extras.field
                      : value >= OF_OPENNESS ? network->extras.openness
                                             : ARRAY_KIND;
    return first == NO_ARRAY || value == OF_KIND ? first : first + (value - OF_OPENNESS) % 3;
}

void conductors_upload(Network *network) {
    const Cells *shape = &network->blocks->cells;
    const size_t size = (size_t)shape->arrays.plane;
    double *planes = memory_new(VALUES * size, sizeof *planes);
    EACH_BLOCK(block, network) {
        for (int s = 0; s < block->cells.planes; s++) {
            for (int i = 0; i < shape->rows * shape->nx; i++) {
                const int at[3] = {i % shape->nx, i / shape->nx, block->cells.first_plane + s};
                double values[VALUES];
                describe_cell(network, at, values);
                for (size_t value = 0; value < VALUES; value++)
                    planes[value * size + (size_t)at[1] * (size_t)shape->arrays.row +
                           (size_t)at[0]] = values[value];
            }
            for (int value = 0; value < VALUES; value++)
                if (array_of(network, value) != NO_ARRAY)
                    arrays_write_plane(network, block, array_of(network, value), s,
                                       planes + (size_t)value * size);
        }
    }
    free(planes);
    for (int value = OF_OPENNESS; value < OF_WALL; value++)
        if (array_of(network, value) != NO_ARRAY)
            arrays_share(network, array_of(network, value), 1);
}
