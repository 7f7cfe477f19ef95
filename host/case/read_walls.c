/* "boundaries". A face takes each of its two conditions from its own key, else from its axis'. */
#include "case/sections.h"

#include "base/words.h"
#include "case/keys.h"

#include <stdlib.h>
#include <string.h>

static const char *const face_names[FACE_COUNT] = {"x-", "x+", "y-", "y+", "z-", "z+"};
static const char *const velocity_names[] = {"no-slip", "free-slip", NULL};
static const char *const magnetic_names[] = {"fixed", "conducting", "pseudo-vacuum", NULL};

/* Faces are names of choices too: "Y", or "y−" with a typeset minus. */
static Status respell_faces(const Node *boundaries) {
    cJSON *object = boundaries->json;
    for (cJSON *item = object->child, *next = NULL; item; item = next) {
        next = item->next;
        char *plain = word_plain(item->string);
        const char *name = key_name("boundaries", plain);
        free(plain);
        if (!name || strcmp(name, item->string) == 0)
            continue;
        const Node node = node_member(boundaries, item->string);
        if (json_member(object, name))
            return NODE_FAIL(&node, "names the same place as \"%s\". Keep that spelling only.",
                             name);
        json_put(object, name, cJSON_DetachItemViaPointer(object, item));
    }
    return STATUS_OK;
}

static bool is_wall(const Node *node) {
    return node->json && !cJSON_IsString(node->json); /* the one text left is "periodic" */
}

static Status check_axis(const Node *boundaries, int axis, int dimensions, bool *walls) {
    const Node nodes[3] = {node_member(boundaries, face_names[2 * axis]),
                           node_member(boundaries, face_names[2 * axis + 1]),
                           node_member(boundaries, axis_names[axis])};
    for (int i = 0; i < 3; i++) {
        if (!is_wall(&nodes[i]))
            continue;
        TRY(keys_check(&nodes[i], "wall"));
        if (axis >= dimensions)
            return NODE_FAIL(&nodes[i],
                             "a 2D case has no z axis. Remove it, or add a third length.");
        *walls = true;
    }
    for (int side = 0; side < 2 && *walls; side++)
        if (!is_wall(nodes[side].json ? &nodes[side] : &nodes[2]))
            return NODE_FAIL(&nodes[side],
                             "needs a wall too, since an axis is periodic at both ends or at "
                             "neither. Add \"%s\": {\"velocity\": \"no-slip\"}.",
                             face_names[2 * axis + side]);
    return STATUS_OK;
}

Status read_periodicity(const Node *root, int dimensions, bool walls[3]) {
    const Node boundaries = node_member(root, "boundaries");
    if (cJSON_IsObject(boundaries.json))
        TRY(respell_faces(&boundaries));
    TRY(keys_check(&boundaries, "boundaries"));
    for (int axis = 0; axis < 3; axis++)
        TRY(check_axis(&boundaries, axis, dimensions, &walls[axis]));
    return STATUS_OK;
}

static Status read_wall_velocity(const Node *node, int axis, int dimensions, CaseWall *wall) {
    if (cJSON_IsString(node->json)) {
        int choice = WALL_NO_SLIP;
        if (node_choice(node, velocity_names, &choice) != STATUS_OK)
            return FAIL(STATUS_USAGE, "%s For a moving wall, give its velocity as a list.",
                        error_message());
        wall->velocity = (VelocityWall)choice;
        return STATUS_OK;
    }
    TRY(node_vector(node, dimensions, IN_SPACE, wall->motion));
    if (wall->motion[axis])
        return NODE_FAIL(node, "a wall moves only along itself. Set the %s component to 0.",
                         axis_names[axis]);
    const bool moves = wall->motion[0] || wall->motion[1] || wall->motion[2];
    wall->velocity = moves ? WALL_MOVING : WALL_NO_SLIP;
    return STATUS_OK;
}

static Status read_wall(const Node *velocity, const Node *magnetic, int axis, int dimensions,
                        CaseWall *wall) {
    int choice = WALL_FIXED;
    TRY(node_choice(magnetic, magnetic_names, &choice));
    wall->magnetic = (MagneticWall)choice;
    return read_wall_velocity(velocity, axis, dimensions, wall);
}

static Node condition(const Node *face, const Node *axis, const char *name, const char *fallback) {
    const Node own = node_member(face, name);
    return own.json ? own : node_or_text(is_wall(axis) ? axis : face, name, fallback);
}

/* What both faces override is never used, but a mistake in it is still reported. */
static Status check_axis_wall(const Node *shared, int axis, int dimensions) {
    const Node velocity = node_member(shared, "velocity"),
               magnetic = node_member(shared, "magnetic");
    CaseWall wall = {0};
    const Status status = read_wall(&velocity, &magnetic, axis, dimensions, &wall);
    for (int i = 0; i < 3; i++)
        expression_free(wall.motion[i]);
    return status;
}

Status read_walls(const Node *root, Case *c) {
    const Node boundaries = node_member(root, "boundaries");
    for (int face = 0; face < FACE_COUNT; face++) {
        const int axis = face / 2;
        if (c->grid.periodic[axis])
            continue;
        const Node own = node_member(&boundaries, face_names[face]);
        const Node shared = node_member(&boundaries, axis_names[axis]);
        const Node velocity = condition(&own, &shared, "velocity", velocity_names[WALL_NO_SLIP]);
        const Node magnetic = c->model.has_field
                                  ? condition(&own, &shared, "magnetic", magnetic_names[WALL_FIXED])
                                  : node_member(&own, "magnetic");
        TRY(check_axis_wall(&shared, axis, c->grid.dimensions));
        TRY(read_wall(&velocity, &magnetic, axis, c->grid.dimensions, &c->walls[face]));
    }
    return STATUS_OK;
}
