/* Evenly spaced points on a model's domain, and the spatial operators there. */
#ifndef TC_MODEL_GRID_H
#define TC_MODEL_GRID_H

#include "model/model.h"

/* The Laplacian reads at most this many points on either side, and has twice that order. */
enum { TC_GRID_REACH = 4 };

/* A model with no domain has the grid {.points = 1}. */
typedef struct tc_grid {
    tc_boundary boundary;
    int points, reach;
    double length, spacing;
} tc_grid;

/* The ends are points only for a Neumann boundary, and the left one for a periodic one. */
tc_grid tc_grid_make(tc_boundary boundary, double length, int points);

static inline double tc_grid_position(const tc_grid *grid, int point)
{
    return (point + (grid->boundary == TC_DIRICHLET)) * grid->spacing;
}

/* The point at which the solution stands for the whole: one where no low mode has a node. */
static inline int tc_grid_probe(const tc_grid *grid)
{
    return grid->boundary == TC_DIRICHLET ? 3 * grid->points / 7 : 0;
}

/* A state at a point beyond the ends is *sign times that at the point which is returned. */
int tc_grid_reflect(const tc_grid *grid, int point, int *sign);

/* These take the nodes of a formula at successive points, `stride` apart. The first is given that
 * of the point in question, and the second that of point 0. */
int tc_grid_laplacian(const tc_grid *grid, tc_graph *graph, const int *formula, int stride);
int tc_grid_mean(const tc_grid *grid, tc_graph *graph, const int *formula, int stride);

/* A smooth shape of size about 1 that meets the boundary conditions, and has every mode in it. */
double tc_grid_bump(const tc_grid *grid, int point);

#endif
