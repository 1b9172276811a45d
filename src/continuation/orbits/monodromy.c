/* Solves the variational equation z'(s) = sum G(s) z(s - d/T) by collocation on the orbit's
 * mesh, where G is the Jacobian of T F in each argument. It goes one interval at a time: once
 * the past is known, the equations of an interval are a small dense system, whose LU factors are
 * kept. */
#include "base/dense.h"
#include "continuation/orbits/floquet.h"

static const double *gains_at(const tc_collocation *c, int point)
{
    return c->gains + point * (c->model->entries + c->model->states);
}

/* Adds to a row of the block of the interval that starts with point `start`. */
static void add_place(const tc_collocation *c, double *row, int start, int state, int first,
                      const double *weights, double factor)
{
    int n = c->model->states;
    int m = c->mesh.basis.degree;
    for (int r = 0; r <= m; r++) {
        int node = first + r - start;
        if (node >= 0 && node < m)
            row[(node * n + state) * n * m] += factor * weights[r];
    }
}

static void fill_block(const tc_collocation *c, int start, double *block)
{
    const tc_model *model = c->model;
    const double *scale = c->coordinates.scale;
    int n = model->states;
    for (int point = start; point < start + c->mesh.basis.degree; point++, block += n) {
        const tc_location *places = c->places + point * model->terms;
        const double *gains = gains_at(c, point);
        for (int i = 0; i < n; i++) {
            add_place(c, block + i, start, i, places->first, places->slopes, 1);
            add_place(c, block + i, start, i, places->first, places->values,
                      -gains[model->entries + i]);
        }
        for (int e = 0; e < model->entries; e++) {
            tc_entry at = model->entry_list[e];
            add_place(c, block + at.row, start, at.column, places[at.term].first,
                      places[at.term].values, -gains[e] * scale[at.column] / scale[at.row]);
        }
    }
}

tc_status tc_monodromy_init(tc_monodromy *map, const tc_collocation *c, tc_arena *arena)
{
    const tc_model *model = c->model;
    int n = model->states;
    int m = c->mesh.basis.degree;
    int side = n * m;
    *map = (tc_monodromy){
        .orbit = c,
        .start = c->fastest * m,
        .depths = TC_NEW(arena, int, n),
        .blocks = TC_NEW(arena, double, (size_t)side *(size_t)side *(size_t)c->mesh.intervals),
        .pivots = TC_NEW(arena, int, side * c->mesh.intervals),
        .arguments = TC_NEW(arena, double, model->arguments)};
    if (arena->failed)
        return TC_NO_MEMORY;
    int deepest = 1;
    for (int a = 0; a < model->arguments; a++) {
        tc_argument argument = model->argument_list[a];
        int depth = map->start - c->places[map->start * model->terms + argument.term].first;
        if (depth > map->depths[argument.state])
            map->depths[argument.state] = depth;
        deepest = depth > deepest ? depth : deepest;
    }
    for (int j = 0; j < n; j++)
        map->size += map->depths[j];
    map->z = TC_NEW(arena, double, (deepest + 2 * tc_mesh_points(&c->mesh)) * n);
    if (!map->z)
        return TC_NO_MEMORY;
    map->z += deepest * n;
    for (int i = 0; i < c->mesh.intervals; i++) {
        double *block = map->blocks + (size_t)i * (size_t)(side * side);
        fill_block(c, i * m, block);
        if (!(tc_lu_factor(side, block, map->pivots + i * side) > 0))
            return TC_NO_CONVERGENCE;
    }
    return TC_OK;
}

/* What the past adds to the equations of a point in the interval from `start` on. */
static void force(const tc_monodromy *map, const double *z, int start, int point, double *out)
{
    const tc_collocation *c = map->orbit;
    const tc_model *model = c->model;
    const tc_location *places = c->places + point * model->terms;
    const double *scale = c->coordinates.scale;
    const double *gains = gains_at(c, point);
    int n = model->states;
    for (int a = n; a < model->arguments; a++) {
        int j = model->argument_list[a].state;
        const tc_location *place = &places[model->argument_list[a].term];
        double sum = 0;
        for (int r = 0; r <= c->mesh.basis.degree && place->first + r < start; r++)
            sum += place->values[r] * z[(place->first + r) * n + j];
        map->arguments[a] = sum * scale[j];
    }
    for (int i = 0; i < n; i++)
        out[i] = -places->slopes[0] * z[(start - 1) * n + i];
    for (int e = model->entries - 1; e >= 0 && model->entry_list[e].term > 0; e--) {
        tc_entry at = model->entry_list[e];
        out[at.row] += gains[e] * map->arguments[at.argument] / scale[at.row];
    }
}

void tc_monodromy_apply(tc_monodromy *map, const double *history, double *image)
{
    const tc_mesh *mesh = &map->orbit->mesh;
    int n = mesh->states;
    int m = mesh->basis.degree;
    int side = n * m;
    for (int j = 0; j < n; j++)
        for (int back = 1; back <= map->depths[j]; back++)
            map->z[(map->start - back) * n + j] = *history++;
    for (int k = map->start / m; k < map->start / m + mesh->intervals; k++) {
        int i = k % mesh->intervals;
        double *z = map->z + (k - i) * side;
        for (int point = i * m; point < (i + 1) * m; point++)
            force(map, z, i * m, point, z + point * n);
        tc_lu_solve(side, map->blocks + (size_t)i * (size_t)(side * side), map->pivots + i * side,
                    z + i * side);
    }
    for (int j = 0; j < n; j++)
        for (int back = 1; back <= map->depths[j]; back++)
            *image++ = map->z[(map->start + tc_mesh_points(mesh) - back) * n + j];
}
