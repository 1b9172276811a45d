/* Polynomials are held by their values at the nodes, and evaluated in Lagrange's form. The mesh
 * is adapted by equidistribution: with m the degree, every interval gets an equal part of the
 * integral of the monitor function |y^(m+1)|^(1/(m+1)). That derivative is estimated from the
 * jumps of y^(m) at the breaks. */
#include "continuation/orbits/collocation/mesh.h"

#include <assert.h>
#include <lapacke.h>

#include "base/brent.h"
#include "base/dense.h"

/* A function is flat at an extremum, so half the digits of the place give all those of the
 * value. */
static const double EXTREMUM_TOLERANCE = 1e-8;

/* The density of the breaks has a uniform part, which keeps points where the orbit rests, since
 * its perturbations may not. */
static const double UNIFORM_PART = 0.15;
static const double LEAST_JUMP = 1e-100; /* keeps the density positive on a constant orbit */

/* The Golub-Welsch algorithm: the nodes on [-1, 1] are the eigenvalues of the Jacobi matrix of the
 * Legendre polynomials, whose last entry is changed to make 1 an eigenvalue. Each weight is the
 * square of the first entry of the eigenvector. */
static void find_radau_points(tc_basis *b)
{
    int m = b->degree;
    double x[TC_MOST_NODES] = {0};
    double beside[TC_MOST_NODES];
    double vectors[TC_MOST_NODES * TC_MOST_NODES];
    double work[2 * TC_MOST_NODES];
    for (int k = 1; k <= m; k++)
        beside[k - 1] = k / sqrt(4.0 * k * k - 1);
    x[m - 1] = m / (2.0 * m - 1);
    tc_lapack_enter();
    LAPACKE_dstev_work(LAPACK_COL_MAJOR, 'V', m, x, beside, vectors, m, work);
    tc_lapack_leave();
    for (int r = 0; r < m; r++) {
        b->nodes[r + 1] = r + 1 < m ? (1 + x[r]) / 2 : 1;
        b->quadrature[r + 1] = vectors[r * m] * vectors[r * m];
    }
}

/* Lagrange's polynomials at t, from the products of the factors before and after each node. */
static void lagrange(const tc_basis *b, double t, double *values, double *slopes)
{
    double product = 1;
    double slope = 0;
    for (int r = 0; r <= b->degree; r++) {
        values[r] = b->barycentric[r] * product;
        slopes[r] = b->barycentric[r] * slope;
        slope = slope * (t - b->nodes[r]) + product;
        product *= t - b->nodes[r];
    }
    product = 1;
    slope = 0;
    for (int r = b->degree; r >= 0; r--) {
        slopes[r] = slopes[r] * product + values[r] * slope;
        values[r] *= product;
        slope = slope * (t - b->nodes[r]) + product;
        product *= t - b->nodes[r];
    }
}

tc_mesh tc_mesh_new(int states, int degree)
{
    assert(degree >= 1 && degree < TC_MOST_NODES);
    tc_mesh mesh = {.basis.degree = degree, .states = states};
    tc_basis *b = &mesh.basis;
    find_radau_points(b);
    for (int r = 0; r <= degree; r++) {
        b->barycentric[r] = 1;
        for (int k = 0; k <= degree; k++)
            b->barycentric[r] /= k == r ? 1 : b->nodes[r] - b->nodes[k];
    }
    double values[TC_MOST_NODES];
    for (int r = 0; r <= degree; r++)
        lagrange(b, b->nodes[r], values, b->slopes[r]);
    return mesh;
}

tc_status tc_mesh_set(tc_mesh *mesh, int intervals, const double *breaks, tc_arena *arena)
{
    assert(intervals > 0);
    if (!TC_RESERVE(arena, mesh->breaks, mesh->capacity, intervals + 1))
        return TC_NO_MEMORY;
    mesh->intervals = intervals;
    for (int i = 0; i <= intervals; i++)
        mesh->breaks[i] = breaks ? breaks[i] : (double)i / intervals;
    return TC_OK;
}

double tc_mesh_time(const tc_mesh *mesh, int point)
{
    int i = point / mesh->basis.degree;
    double node = mesh->basis.nodes[point % mesh->basis.degree + 1];
    return mesh->breaks[i + 1] - (1 - node) * tc_mesh_width(mesh, i);
}

double tc_mesh_weight(const tc_mesh *mesh, int point)
{
    int m = mesh->basis.degree;
    return mesh->basis.quadrature[point % m + 1] * tc_mesh_width(mesh, point / m);
}

void tc_mesh_locate(const tc_mesh *mesh, double time, tc_location *place)
{
    double periods = ceil(time) - 1;
    time -= periods;
    int low = 0;
    for (int high = mesh->intervals; high - low > 1;) {
        int middle = (low + high) / 2;
        *(mesh->breaks[middle] < time ? &low : &high) = middle;
    }
    double per_width = 1 / tc_mesh_width(mesh, low);
    place->first = (int)periods * tc_mesh_points(mesh) + low * mesh->basis.degree - 1;
    lagrange(&mesh->basis, (time - mesh->breaks[low]) * per_width, place->values, place->slopes);
    for (int r = 0; r <= mesh->basis.degree; r++)
        place->slopes[r] *= per_width;
}

void tc_mesh_locate_point(const tc_mesh *mesh, int point, tc_location *place)
{
    int m = mesh->basis.degree;
    int node = point % m + 1;
    double per_width = 1 / tc_mesh_width(mesh, point / m);
    place->first = point - node;
    for (int r = 0; r <= m; r++) {
        place->values[r] = r == node;
        place->slopes[r] = mesh->basis.slopes[node][r] * per_width;
    }
}

double tc_mesh_read(const tc_mesh *mesh, const double *y, int state, int first,
                    const double *weights)
{
    const double *rest = y + tc_mesh_wrap(mesh, first + 1) * mesh->states + state;
    double sum = weights[0] * y[tc_mesh_wrap(mesh, first) * mesh->states + state];
    for (int r = 0; r < mesh->basis.degree; r++)
        sum += weights[r + 1] * rest[r * mesh->states];
    return sum;
}

void tc_mesh_transfer(const tc_mesh *from, const double *y, int periods, const tc_mesh *to,
                      double *out)
{
    for (int point = 0; point < tc_mesh_points(to); point++) {
        tc_location place;
        tc_mesh_locate(from, periods * tc_mesh_time(to, point), &place);
        for (int j = 0; j < to->states; j++)
            *out++ = tc_mesh_read(from, y, j, place.first, place.values);
    }
}

/* One state on one interval, and where it was last evaluated. */
typedef struct piece {
    const tc_mesh *mesh;
    const double *y;
    int state;
    tc_location at;
} piece;

static double slope_of(double t, void *data)
{
    piece *p = data;
    lagrange(&p->mesh->basis, t, p->at.values, p->at.slopes);
    return tc_mesh_read(p->mesh, p->y, p->state, p->at.first, p->at.slopes);
}

void tc_mesh_extremes(const tc_mesh *mesh, const double *y, int state, double *min, double *max)
{
    const tc_basis *b = &mesh->basis;
    *min = INFINITY;
    *max = -INFINITY;
    for (int first = -1; first + 1 < tc_mesh_points(mesh); first += b->degree) {
        piece p = {mesh, y, state, {.first = first}};
        tc_bracket slopes = {.at_high = tc_mesh_read(mesh, y, state, first, b->slopes[0])};
        for (int r = 1; r <= b->degree; r++) {
            double at_node = y[(first + r) * mesh->states + state];
            double between = at_node;
            slopes = (tc_bracket){b->nodes[r - 1], slopes.at_high, b->nodes[r],
                                  tc_mesh_read(mesh, y, state, first, b->slopes[r])};
            if (tc_bracket_has_zero(slopes) && tc_brent(slope_of, &p, slopes, EXTREMUM_TOLERANCE))
                between = tc_mesh_read(mesh, y, state, first, p.at.values);
            *min = tc_min(*min, tc_min(at_node, between));
            *max = tc_max(*max, tc_max(at_node, between));
        }
    }
}

/* The derivative of order `degree` over degree!, which is constant on an interval. */
static double leading(const tc_mesh *mesh, const double *y, int state, int interval)
{
    const tc_basis *b = &mesh->basis;
    return tc_mesh_read(mesh, y, state, interval * b->degree - 1, b->barycentric) /
           pow(tc_mesh_width(mesh, interval), b->degree);
}

void tc_mesh_monitor(const tc_mesh *mesh, const double *y, const double *scale, double *shares)
{
    int m = mesh->basis.degree;
    int count = mesh->intervals;
    double *at_break = shares + count;
    double constant = 4 * pow(0.25, m) / (m + 1);
    double mean = 0;
    for (int i = 0; i < count; i++) {
        int before = (i + count - 1) % count;
        double span = (tc_mesh_width(mesh, i) + tc_mesh_width(mesh, before)) / 2;
        double jump = LEAST_JUMP;
        for (int j = 0; j < mesh->states; j++)
            jump =
                tc_max(fabs(leading(mesh, y, j, i) - leading(mesh, y, j, before)) / scale[j], jump);
        at_break[i] = pow(constant * jump / span, 1.0 / (m + 1));
        mean += at_break[i] * span;
    }
    for (int i = 0; i < count; i++) {
        double density = (at_break[i] + at_break[(i + 1) % count]) / 2;
        shares[i] = tc_mesh_width(mesh, i) * ((1 - UNIFORM_PART) * density + UNIFORM_PART * mean);
    }
}

void tc_mesh_equidistribute(const tc_mesh *from, const double *shares, tc_mesh *to)
{
    double total = 0;
    for (int i = 0; i < from->intervals; i++)
        total += shares[i];
    double passed = 0;
    for (int k = 1, i = 0; k < to->intervals; k++) {
        double wanted = total * k / to->intervals;
        while (passed + shares[i] < wanted && i + 1 < from->intervals)
            passed += shares[i++];
        to->breaks[k] = from->breaks[i] + tc_mesh_width(from, i) * (wanted - passed) / shares[i];
    }
}
