/* Contours by marching squares. A contour has a vertex on each edge of the grid whose ends differ
 * in sign, placed by linear interpolation. Where only signs are known, that gives a staircase; such
 * a vertex then slides along its edge towards its neighbours, as in Gibson's constrained surface
 * nets. The curve comes out smooth, and every cell stays on its own side of it. */
#include "report/figure/contour.h"

#include <math.h>

enum { SMOOTHING_PASSES = 60 };

/* A region gets its name if it reaches this share of the map's sides all round some cell. */
static const double LEAST_REACH = 0.05;

/* Edge 2 k leads from cell k to the next in its row, and edge 2 k + 1 to the next in its column. */
typedef struct vertex {
    double part; /* of the way along its edge */
    int neighbours[2], degree;
    bool slides, drawn;
} vertex;

typedef struct contour {
    const tc_panel *panel;
    int columns, edges;
    vertex *vertices; /* one for each edge; those of degree 0 are not in use */
} contour;

double tc_axis_between(const tc_figure_axis *axis, double a, double b, double part)
{
    return axis->logarithmic ? a * pow(b / a, part) : a + part * (b - a);
}

static void join(contour *c, int a, int b)
{
    c->vertices[a].neighbours[c->vertices[a].degree++] = b;
    c->vertices[b].neighbours[c->vertices[b].degree++] = a;
}

/* The square whose first corner is cell k. */
static void cross_square(contour *c, const double *levels, int k)
{
    const int edges[] = {2 * k, 2 * (k + 1) + 1, 2 * (k + c->columns), 2 * k + 1};
    int crossed[4];
    int count = 0;
    for (int side = 0; side < 4; side++) {
        int cell = edges[side] / 2;
        double from = levels[cell];
        double to = levels[cell + (edges[side] % 2 ? c->columns : 1)];
        if (isnan(from) || isnan(to))
            return;
        if ((from > 0) == (to > 0))
            continue;
        vertex *v = &c->vertices[crossed[count++] = edges[side]];
        v->slides = isinf(from - to);
        v->part = v->slides ? 0.5 : from / (from - to);
    }
    for (int side = 0; side + 1 < count; side += 2)
        join(c, crossed[side], crossed[side + 1]);
}

/* In cells: along the rows if `axis` is 0, and along the columns if it is 1. */
static double coordinate(const contour *c, int edge, int axis)
{
    int cell = edge / 2;
    int start = axis == 0 ? cell % c->columns : cell / c->columns;
    return start + (edge % 2 == axis ? c->vertices[edge].part : 0);
}

/* Moves a vertex half way to where the chord between its neighbours meets its edge. */
static void slide(contour *c, int edge)
{
    vertex *v = &c->vertices[edge];
    int axis = edge % 2;
    double before = fabs(coordinate(c, v->neighbours[0], !axis) - coordinate(c, edge, !axis));
    double after = fabs(coordinate(c, v->neighbours[1], !axis) - coordinate(c, edge, !axis));
    double target = (after * coordinate(c, v->neighbours[0], axis) +
                     before * coordinate(c, v->neighbours[1], axis)) /
                    (before + after);
    if (isfinite(target)) /* it stops short of the cells, so that a small region stays open */
        v->part = fmin(fmax(v->part + (target - coordinate(c, edge, axis)) / 2, 0.1), 0.9);
}

static void add_vertex(const contour *c, int edge, tc_series *line)
{
    const tc_heat_map *map = &c->panel->map;
    int i = edge / 2 % c->columns;
    int j = edge / 2 / c->columns;
    double part = c->vertices[edge].part;
    tc_series_add(line, tc_axis_between(&c->panel->x, map->x[i], map->x[i + !(edge % 2)], part),
                  tc_axis_between(&c->panel->y, map->y[j], map->y[j + edge % 2], part));
}

static void follow(contour *c, int first, tc_series *line)
{
    for (int edge = first; edge >= 0;) {
        vertex *v = &c->vertices[edge];
        add_vertex(c, edge, line);
        v->drawn = true;
        edge = -1;
        for (int k = 0; k < v->degree; k++)
            edge = c->vertices[v->neighbours[k]].drawn ? edge : v->neighbours[k];
    }
    if (c->vertices[first].degree == 2)
        add_vertex(c, first, line);
    tc_series_gap(line);
}

void tc_contour_trace(const tc_panel *panel, const double *levels, tc_series *line)
{
    const tc_heat_map *map = &panel->map;
    contour c = {panel, map->columns, 2 * map->columns * map->rows, NULL};
    if (!(c.vertices = TC_NEW(panel->figure->arena, vertex, c.edges)))
        return;
    for (int j = 0; j + 1 < map->rows; j++)
        for (int i = 0; i + 1 < map->columns; i++)
            cross_square(&c, levels, j * map->columns + i);
    for (int pass = 0; pass < SMOOTHING_PASSES; pass++)
        for (int edge = 0; edge < c.edges; edge++)
            if (c.vertices[edge].slides && c.vertices[edge].degree == 2)
                slide(&c, edge);
    for (int degree = 1; degree <= 2; degree++) /* open curves from an end, and then loops */
        for (int edge = 0; edge < c.edges; edge++)
            if (c.vertices[edge].degree == degree && !c.vertices[edge].drawn)
                follow(&c, edge, line);
}

/* One sweep of the distance transform, forwards if `step` is 1 and backwards if it is -1. */
static void sweep(const tc_heat_map *map, int step, double *reach)
{
    int cells = map->columns * map->rows;
    double across = 1.0 / map->columns;
    double up = 1.0 / map->rows;
    for (int k = step > 0 ? 0 : cells - 1; k >= 0 && k < cells; k += step) {
        int i = k % map->columns - step;
        int j = k / map->columns - step;
        reach[k] = fmin(reach[k], across + (i < 0 || i == map->columns ? 0 : reach[k - step]));
        reach[k] =
            fmin(reach[k], up + (j < 0 || j == map->rows ? 0 : reach[k - step * map->columns]));
    }
}

void tc_contour_name_region(tc_panel *panel, const double *levels, bool positive, const char *text)
{
    const tc_heat_map *map = &panel->map;
    int cells = map->columns * map->rows;
    double *reach = TC_NEW(panel->figure->arena, double, cells);
    if (!reach)
        return;
    for (int k = 0; k < cells; k++)
        reach[k] = (positive ? levels[k] > 0 : levels[k] <= 0) ? INFINITY : 0;
    sweep(map, 1, reach);
    sweep(map, -1, reach);
    int best = 0;
    for (int k = 0; k < cells; k++)
        best = reach[k] > reach[best] ? k : best;
    if (reach[best] > LEAST_REACH)
        tc_series_mark(tc_panel_series(panel, TC_TEXTS, TC_BLACK, NULL),
                       map->x[best % map->columns], map->y[best / map->columns], text);
}
