/* Solves the linearized collocation equations forwards in time, on the orbit's mesh. It goes one
 * interval at a time: once the past is known, the equations of an interval are a small dense
 * system, whose LU factors are kept. Variables are measured in their scales. */
#include "base/dense.h"
#include "continuation/orbits/collocation/floquet.h"

static int variable_of(int column, int n)
{
    return (column % n + n) % n;
}

/* Splits a row into its part of the block of its interval, which starts at `start`, and its
 * couplings to the past. Nothing lies ahead of the block but by a delay just below zero. */
static void split_row(tc_monodromy *map, int row, int start, double *block, bool frozen)
{
    const tc_collocation *c = map->orbit;
    int n = c->mesh.states;
    int side = n * c->mesh.basis.degree;
    int count = map->past_starts[row];
    block[(row - start) * (side + 1)] = frozen;
    for (int k = c->coupling_starts[row]; !frozen && k < c->coupling_starts[row + 1]; k++) {
        tc_coupling at = c->couplings[k];
        int j = variable_of(at.column, n);
        at.value *= c->coordinates.scale[j];
        if (at.column >= start + side)
            continue;
        if (at.column >= start) {
            block[row - start + side * (at.column - start)] += at.value;
            continue;
        }
        map->past[count++] = at;
        int column = at.column + (row < map->start * n ? tc_collocation_rows(c) : 0);
        int depth = map->start - (column - j) / n;
        map->depths[j] = depth > map->depths[j] ? depth : map->depths[j];
    }
    map->past_starts[row + 1] = count;
    double largest = DBL_MIN;
    for (int j = 0; j < side; j++)
        largest = tc_max(largest, fabs(block[row - start + side * j]));
    for (int j = 0; j < side; j++)
        block[row - start + side * j] /= largest;
    for (int k = map->past_starts[row]; k < count; k++)
        map->past[k].value /= -largest;
}

tc_status tc_monodromy_init(tc_monodromy *map, const tc_collocation *c, bool difference_part,
                            tc_arena *arena)
{
    int n = c->mesh.states;
    int side = n * c->mesh.basis.degree;
    int rows = tc_collocation_rows(c);
    *map = (tc_monodromy){.orbit = c,
                          .start = c->fastest * c->mesh.basis.degree,
                          .depths = TC_NEW(arena, int, n),
                          .blocks = TC_NEW(arena, double, (size_t)side *(size_t)rows),
                          .pivots = TC_NEW(arena, int, rows),
                          .past = TC_NEW(arena, tc_coupling, c->coupling_starts[rows]),
                          .past_starts = TC_NEW(arena, int, rows + 1)};
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int start = 0; start < rows; start += side) {
        double *block = map->blocks + (size_t)start * (size_t)side;
        for (int row = start; row < start + side; row++)
            split_row(map, row, start, block,
                      difference_part && tc_is_differential(c->system, row % n));
        if (!(tc_lu_factor(side, block, map->pivots + start) > 0))
            return TC_NO_CONVERGENCE;
    }
    for (int j = 0; j < n; j++) {
        map->size += map->depths[j];
        map->deepest = map->depths[j] > map->deepest ? map->depths[j] : map->deepest;
    }
    map->z = TC_NEW(arena, double, map->deepest *n + 2 * rows);
    if (!map->z)
        return TC_NO_MEMORY;
    map->z += map->deepest * n;
    return TC_OK;
}

void tc_monodromy_apply(tc_monodromy *map, const double *history, double *image)
{
    const tc_mesh *mesh = &map->orbit->mesh;
    int n = mesh->states;
    int side = n * mesh->basis.degree;
    int rows = tc_collocation_rows(map->orbit);
    for (int j = 0; j < n; j++)
        for (int back = 1; back <= map->depths[j]; back++)
            map->z[(map->start - back) * n + j] = *history++;
    for (int at = map->start * n; at < map->start * n + rows; at += side) {
        int start = at % rows;
        double *z = map->z + (at - start);
        for (int row = start; row < start + side; row++) {
            double sum = 0;
            for (int k = map->past_starts[row]; k < map->past_starts[row + 1]; k++)
                sum += map->past[k].value * z[map->past[k].column];
            z[row] = sum;
        }
        tc_lu_solve(side, map->blocks + (size_t)start * (size_t)side, map->pivots + start,
                    z + start);
    }
    for (int j = 0; j < n; j++)
        for (int back = 1; back <= map->depths[j]; back++)
            *image++ = map->z[(map->start - back) * n + rows + j];
}
