/* The Laplacian is the central difference of order 2 m, on 2 m + 1 points:
 *
 *     h^2 u'' = sum over 1 <= j <= m of c_j (u(x + j h) - 2 u(x) + u(x - j h)),
 *     c_j = 2 (-1)^(j+1) m!^2 / (j^2 (m - j)! (m + j)!).
 *
 * Beyond an end the states are reflected, evenly for a Neumann boundary and oddly for a Dirichlet
 * one. So the modes on the grid are the cosines or sines of the domain itself. */
#include "model/grid.h"

/* Mode k of the bump has the size BUMP_DECAY^k. On a ring its phase breaks the mirror symmetry,
 * which would forbid a travelling wave. */
static const double BUMP_DECAY = 0.6, BUMP_PHASE = 0.5;

tc_grid tc_grid_make(tc_boundary boundary, double length, int points)
{
    int intervals = points + (boundary == TC_DIRICHLET) - (boundary == TC_NEUMANN);
    return (tc_grid){boundary, points, TC_GRID_REACH, length, length / intervals};
}

int tc_grid_reflect(const tc_grid *grid, int point, int *sign)
{
    int last = grid->points - 1;
    *sign = 1;
    if (point >= 0 && point <= last)
        return point;
    if (grid->boundary == TC_PERIODIC)
        return (point + grid->points) % grid->points;
    if (grid->boundary == TC_NEUMANN)
        return point < 0 ? -point : 2 * last - point;
    int end = point < 0 ? -1 : last + 1;
    *sign = point == end ? 0 : -1;
    return point == end ? 0 : 2 * end - point;
}

static int add_multiple(tc_graph *graph, int sum, double factor, int node)
{
    int multiple = tc_graph_binary(graph, TC_OP_MULTIPLY, tc_graph_exact(graph, factor), node);
    return tc_graph_binary(graph, TC_OP_ADD, sum, multiple);
}

/* Differences come first, so that a uniform state gives exactly 0. */
int tc_grid_laplacian(const tc_grid *grid, tc_graph *graph, const int *formula, int stride)
{
    int sum = TC_ZERO;
    double ratio = -2 / (grid->spacing * grid->spacing);
    for (int j = 1; j <= grid->reach; j++) {
        ratio *= -(grid->reach - j + 1.0) / (grid->reach + j);
        int right = tc_graph_binary(graph, TC_OP_SUBTRACT, formula[j * stride], *formula);
        int left = tc_graph_binary(graph, TC_OP_SUBTRACT, *formula, formula[-j * stride]);
        sum = add_multiple(graph, sum, ratio / (j * j),
                           tc_graph_binary(graph, TC_OP_SUBTRACT, right, left));
    }
    return sum;
}

/* The trapezoidal rule, which is exact for every mode on the grid. */
int tc_grid_mean(const tc_grid *grid, tc_graph *graph, const int *formula, int stride)
{
    int sum = TC_ZERO;
    for (int point = 0; point < grid->points; point++) {
        bool is_end = grid->boundary == TC_NEUMANN && (point == 0 || point == grid->points - 1);
        sum = add_multiple(graph, sum, is_end ? 0.5 : 1, formula[point * stride]);
    }
    return add_multiple(graph, TC_ZERO, grid->spacing / grid->length, sum);
}

double tc_grid_bump(const tc_grid *grid, int point)
{
    if (grid->boundary == TC_NO_DOMAIN)
        return 1;
    double angle = TC_PI * tc_grid_position(grid, point) / grid->length;
    angle *= grid->boundary == TC_PERIODIC ? 2 : 1;
    tc_complex series = (1 - BUMP_DECAY) / (1 - BUMP_DECAY * tc_exp(tc_complex_of(0, angle)));
    if (grid->boundary == TC_DIRICHLET)
        return cimag(series) * (1 + BUMP_DECAY) / BUMP_DECAY;
    return creal(series) + (grid->boundary == TC_PERIODIC ? BUMP_PHASE * cimag(series) : 0);
}
