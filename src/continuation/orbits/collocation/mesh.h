/* Continuous piecewise polynomials of period 1.
 *
 * Each interval has a node at its start and `degree` more at the Radau points, the last of which is
 * its end. A function is its values at the Radau points, `states` numbers for each in turn. */
#ifndef TC_CONTINUATION_ORBITS_COLLOCATION_MESH_H
#define TC_CONTINUATION_ORBITS_COLLOCATION_MESH_H

#include "base/arena.h"
#include "base/scalar.h"

enum { TC_MOST_DEGREE = 10, TC_MOST_NODES = TC_MOST_DEGREE + 2 }; /* one more, to estimate errors */

/* On [0, 1]. */
typedef struct tc_basis {
    int degree;
    double nodes[TC_MOST_NODES], quadrature[TC_MOST_NODES], barycentric[TC_MOST_NODES];
    double slopes[TC_MOST_NODES][TC_MOST_NODES]; /* [at this node][of that node's polynomial] */
} tc_basis;

typedef struct tc_mesh {
    tc_basis basis;
    int states, intervals, capacity;
    double *breaks; /* from 0 to 1 */
} tc_mesh;

/* How to read a function and its slope at some time. */
typedef struct tc_location {
    int first; /* the point of the first node, counted on through other periods */
    double values[TC_MOST_NODES], slopes[TC_MOST_NODES];
} tc_location;

/* One with no intervals yet. */
tc_mesh tc_mesh_new(int states, int degree);

/* Copies the breaks, or spaces them evenly if that is NULL. */
tc_status tc_mesh_set(tc_mesh *mesh, int intervals, const double *breaks, tc_arena *arena);

static inline int tc_mesh_points(const tc_mesh *mesh)
{
    return mesh->intervals * mesh->basis.degree;
}

static inline int tc_mesh_wrap(const tc_mesh *mesh, int point)
{
    int count = tc_mesh_points(mesh);
    return point >= 0 && point < count ? point : (point % count + count) % count;
}

static inline double tc_mesh_width(const tc_mesh *mesh, int interval)
{
    return mesh->breaks[interval + 1] - mesh->breaks[interval];
}

double tc_mesh_time(const tc_mesh *mesh, int point);

/* The point's weight in an integral over the period. */
double tc_mesh_weight(const tc_mesh *mesh, int point);

/* A time on a break belongs to the interval before it. */
void tc_mesh_locate(const tc_mesh *mesh, double time, tc_location *place);
void tc_mesh_locate_point(const tc_mesh *mesh, int point, tc_location *place);

/* Applies the values or the slopes of a place to one state. */
double tc_mesh_read(const tc_mesh *mesh, const double *y, int state, int first,
                    const double *weights);

/* Samples y on another mesh, into which it fits that many periods. */
void tc_mesh_transfer(const tc_mesh *from, const double *y, int periods, const tc_mesh *to,
                      double *out);

/* The true least and greatest values of a state. */
void tc_mesh_extremes(const tc_mesh *mesh, const double *y, int state, double *min, double *max);

/* For each interval, its width times |y^(degree + 1) / scale|^(1 / (degree + 1)), with factors such
 * that its power degree + 1 is about the local error. `shares` has room for twice their number. */
void tc_mesh_monitor(const tc_mesh *mesh, const double *y, const double *scale, double *shares);

/* Moves the breaks of `to` so that its intervals have equal shares. */
void tc_mesh_equidistribute(const tc_mesh *from, const double *shares, tc_mesh *to);

#endif
