#include "geometry/files.h"

#include "base/embedded.h"
#include "base/log.h"
#include "base/text.h"
#include "base/words.h"
#include "geometry/body.h"
#include "geometry/mesh.h"
#include "geometry/voxels.h"
#include "system/disk.h"
#include "system/path.h"

#include <errno.h>
#include <stdlib.h>

/* Holes are spanned while they are no more than this share of the surface. */
#define MOST_MISSING 0.1

typedef struct {
    const Case *c;
    const CaseSolid *solid;
    FILE *file;
    const EmbeddedFile *bundled; /* in its place */
} Source;

/* Quarter turns are exact, so that faces stay on the lines of the grid. */
static void turn_of(double degrees, double *cosine, double *sine) {
    const double angle = fmod(degrees, 360) * (M_PI / 180);
    const bool square = fmod(degrees, 90) == 0;
    *cosine = square ? round(cos(angle)) : cos(angle);
    *sine = square ? round(sin(angle)) : sin(angle);
}

static Status place_corners(const CaseSolid *solid, Soup *soup) {
    double cosines[3], sines[3];
    for (int axis = 0; axis < 3; axis++)
        turn_of(solid->rotate[axis], &cosines[axis], &sines[axis]);
    for (size_t i = 0; i < 3 * soup->count; i++) {
        double *p = soup->corners[i];
        for (int axis = 0; axis < 3; axis++)
            p[axis] *= solid->scale[axis];
        for (int axis = 0; axis < 3; axis++) {
            const int u = (axis + 1) % 3, v = (axis + 2) % 3;
            const double turned = cosines[axis] * p[u] - sines[axis] * p[v];
            p[v] = sines[axis] * p[u] + cosines[axis] * p[v];
            p[u] = turned;
        }
        for (int axis = 0; axis < 3; axis++) {
            p[axis] += solid->translate[axis];
            if (!(fabs(p[axis]) < 1e50))
                return FAIL(STATUS_USAGE, "as placed, it is too large to compute with. Check its "
                                          "scale and translate.");
        }
    }
    return STATUS_OK;
}

static Status judge_holes(const Source *source, const Mesh *mesh, const Holes *holes) {
    if (mesh->triangles.count == 0)
        return FAIL(STATUS_USAGE,
                    "all its triangles are degenerate, so it encloses nothing. Export "
                    "it again, as a solid body.");
    const double *at = holes->place, cells = holes->width / source->c->grid.dx;
    if (holes->share > MOST_MISSING)
        return FAIL(STATUS_USAGE,
                    "its surface is open, so it has no inside: holes make up %.0f %% of it, the "
                    "largest %.3g cells wide at (%.4g, %.4g, %.4g). Export a closed solid: give a "
                    "sheet a thickness, and cap the ends of a tube.",
                    100 * holes->share, cells, at[0], at[1], at[2]);
    if (holes->count > 0)
        log_warning(
            "%s: solids.%s.file: the surface is not closed. Its %zu hole%s been filled in; the "
            "largest is %.2g cells wide, at (%.4g, %.4g, %.4g).",
            source->c->source, source->solid->name, holes->count,
            holes->count > 1 ? "s have" : " has", cells, at[0], at[1], at[2]);
    return STATUS_OK;
}

static Status check_section(const Source *source, const Shape *shape) {
    const Grid *grid = &source->c->grid;
    for (int axis = 0; axis < 3; axis++) {
        const double low = shape->bounds.low[axis], high = shape->bounds.high[axis];
        const double plane = grid->origin[axis], seen = plane + shape->slack;
        const bool is_speck = box_longest_side(&shape->bounds) < grid->dx;
        if (is_flat_axis(grid, axis) && !(low < seen && seen < high) && !is_speck)
            return FAIL(STATUS_USAGE,
                        "this case takes the section of a surface at %c = %g, and this one lies "
                        "from %c = %.6g to %.6g. To cut it through the middle, set the %c entry of "
                        "its translate to %.6g.",
                        "xyz"[axis], plane, "xyz"[axis], low, high, "xyz"[axis],
                        source -> solid -> translate[axis] + plane - (low + high) / 2);
    }
    return STATUS_OK;
}

static Status read_surface(const Source *source, Shape **shape) {
    const double dx = source->c->grid.dx;
    Soup soup;
    TRY(source->bundled ? stl_unpack(source->bundled->data, source->bundled->size, &soup)
                        : stl_read(source->file, &soup));
    Status status = place_corners(source->solid, &soup);
    Mesh mesh = status == STATUS_OK ? mesh_weld(&soup, dx) : (Mesh){0};
    free(soup.corners);
    TRY(status);
    const Holes holes = mesh_close(&mesh);
    mesh_simplify(&mesh, dx);
    status = judge_holes(source, &mesh, &holes);
    if (status == STATUS_OK) {
        *shape = shape_of_mesh(&mesh, dx);
        status = check_section(source, *shape);
    }
    mesh_free(&mesh);
    return status;
}

/* A picture lies across the two axes that a flat axis leaves. */
static Status lay_flat(const Grid *grid, Voxels *voxels) {
    int flat = 2;
    while (flat >= 0 && !is_flat_axis(grid, flat))
        flat--;
    if (flat < 0)
        return FAIL(STATUS_USAGE,
                    "it is a 2D mask, and the case is 3D. Give an STL surface, or HDF5 "
                    "voxels [nz, ny, nx]: a single plane of those fills the depth.");
    for (int axis = 2; axis > flat; axis--)
        voxels->n[axis] = voxels->n[axis - 1];
    voxels->n[flat] = 1;
    return STATUS_OK;
}

static Status check_fit(const Source *source, const Voxels *voxels) {
    const Grid *grid = &source->c->grid;
    double least = INFINITY, most = 0;
    bool by_node = true;
    for (int axis = 0; axis < 3; axis++) {
        const double n = (double)voxels->n[axis];
        if (is_flat_axis(grid, axis) && n > 1)
            return FAIL(
                STATUS_USAGE,
                "it has %.0f voxels along %c, and the case has no depth that way. Write one "
                "plane of them; the last index runs along x.",
                n, "xyz"[axis]);
        by_node &= n == grid->n[axis];
        if (n > 1) {
            least = fmin(least, grid->size[axis] / (n - 1));
            most = fmax(most, grid->size[axis] / (n + 1));
        }
    }
    if (most > least)
        log_warning(
            "%s: solids.%s.file has %zu x %zu x %zu elements along x, y and z, which is not "
            "the shape of the box, so it is stretched to fill it. If its axes are swapped: "
            "the last index of an array runs along x.",
            source->c->source, source->solid->name, voxels->n[0], voxels->n[1], voxels->n[2]);
    else if (by_node && grid_is_stretched(grid))
        log_warning("%s: solids.%s.file has an element for each node, but the elements are spread "
                    "evenly over the box and the grid is stretched.",
                    source->c->source, source->solid->name);
    return STATUS_OK;
}

static Status read_voxels(const Source *source, bool is_png, Shape **shape) {
    if (source->solid->is_placed)
        return FAIL(STATUS_USAGE, "a mask or voxels cover the whole box, so scale, rotate and "
                                  "translate do not apply. Remove them.");
    Voxels voxels = {0};
    int rank = 2;
    Status status = is_png ? voxels_read_png(source->file, &voxels)
                           : voxels_read_hdf(source->solid->file, &voxels, &rank);
    if (status == STATUS_OK && rank == 2)
        status = lay_flat(&source->c->grid, &voxels);
    if (status == STATUS_OK)
        status = check_fit(source, &voxels);
    if (status == STATUS_OK)
        *shape = shape_of_voxels(voxels, &source->c->grid);
    else
        free(voxels.bits);
    return status;
}

static Status read_by_kind(const Source *source, Shape **shape) {
    char start[4] = {0};
    const bool marked = fread(start, sizeof start, 1, source->file) == 1;
    const char *dot = strrchr(source->solid->file, '.');
    if (fseek(source->file, 0, SEEK_SET) == 0 && marked && !memcmp(start, "\211PNG", sizeof start))
        return read_voxels(source, true, shape);
    if (!memcmp(start, "\211HDF", sizeof start) ||
        (dot && (words_match(dot, ".h5") || words_match(dot, ".hdf5"))))
        return read_voxels(source, false, shape);
    return read_surface(source, shape);
}

static Status read_bundled(Source *source, const char *name, Shape **shape) {
    Text known = {0};
    for (const EmbeddedFile *file = embedded_files; file->path; file++) {
        if (!strstr(file->path, ".stl"))
            continue;
        text_printf(&known, "%s%s", known.length ? ", " : "", path_name(file->path));
        if (words_match(name, path_name(file->path)))
            source->bundled = file;
    }
    const Status status =
        source->bundled
            ? read_surface(source, shape)
            : FAIL(STATUS_USAGE, "no such surface is bundled. Choose from %s.", known.data);
    text_free(&known);
    return status;
}

static Status read_from_disk(Source *source, Shape **shape) {
    const char *path = source->solid->file;
    const DiskKind kind = disk_kind(path);
    source->file = kind == DISK_FILE ? disk_read_stream(path) : NULL;
    if (!source->file)
        return FAIL(STATUS_IO,
                    "cannot read %s: %s. Check the path, which starts from the case's folder.",
                    path,
                    kind == DISK_FOLDER  ? "it is a folder"
                    : kind == DISK_OTHER ? "it is not an ordinary file"
                                         : disk_cause(errno));
    const Status status = read_by_kind(source, shape);
    fclose(source->file);
    return status;
}

Status shape_of_file(const Case *c, const CaseSolid *solid, Shape **shape) {
    *shape = NULL;
    Source source = {.c = c, .solid = solid};
    const char *bundled = embedded_bundled_name(solid->file);
    const Status status =
        bundled ? read_bundled(&source, bundled, shape) : read_from_disk(&source, shape);
    if (status == STATUS_OK)
        return status;
    if (*shape)
        (*shape)->release(*shape);
    if (strstr(error_message(), solid->file))
        return FAIL(status, "solids.%s.file: %s", solid->name, error_message());
    return FAIL(status, "solids.%s.file: %s: %s", solid->name, solid->file, error_message());
}
