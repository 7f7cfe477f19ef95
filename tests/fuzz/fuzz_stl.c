/* An input is an STL file. One that is read must come out closed, and hold nothing beyond its
 * bounds. */
#include "geometry/mesh.h"

#include <stdlib.h>

static void check_closed(const Mesh *mesh) {
    Side *sides = mesh_sides(mesh);
    for (size_t i = 0; i < 3 * mesh->triangles.count;) {
        int excess = 0;
        for (const size_t end = mesh_edge_end(mesh, sides, i); i < end; i++)
            excess += sides[i].way;
        if (excess != 0)
            abort();
    }
    free(sides);
}

static void ignore(void *context, double from, double to) {
    (void)context, (void)from, (void)to;
}

static void check_shape(Mesh *mesh, double cell) {
    double corner[3];
    memcpy(corner, mesh_corner(mesh, 0, 0), sizeof corner);
    Shape *shape = shape_of_mesh(mesh, cell);
    const Bounds *bounds = &shape->bounds;
    bool inside[2];
    shape->sample(shape, corner[1], corner[2], (double[]){-INFINITY, INFINITY}, 2, inside);
    if (inside[0] || inside[1])
        abort();
    shape->find_surface(shape, bounds, (Marker){ignore, NULL});
    shape->touches(shape, bounds);
    shape->release(shape);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    FILE *file = tmpfile();
    Soup soup;
    if (!file || (size > 0 && fwrite(data, size, 1, file) != 1))
        abort();
    if (stl_read(file, &soup) == STATUS_OK) {
        Mesh mesh = mesh_weld(&soup, 1);
        free(soup.corners);
        mesh_close(&mesh);
        mesh_simplify(&mesh, 1);
        check_closed(&mesh);
        if (mesh.triangles.count > 0)
            check_shape(&mesh, 1e30);
        mesh_free(&mesh);
    }
    fclose(file);
    return 0;
}
