#include "continuation/orbits/mesh.h"

/* P[m](x), with P[m-1](x) in *below. */
static double legendre(int m, double x, double *below)
{
    double p = 1;
    *below = 0;
    for (int k = 1; k <= m; k++) {
        double above = ((2 * k - 1) * x * p - (k - 1) * *below) / k;
        *below = p;
        p = above;
    }
    return p;
}

/* The Radau points are the zeros of P[m] - P[m-1], whose slope is m (P[m] + P[m-1]) / (1 + x). */
static void find_radau_points(tc_basis *b)
{
    int m = b->degree;
    for (int r = 1; r <= m; r++) {
        double x = cos(2 * TC_PI * (m - r) / (2 * m - 1));
        double below = 1;
        for (int k = 0; k < 10 && r < m; k++) {
            double p = legendre(m, x, &below);
            x -= (p - below) * (1 + x) / (m * (p + below));
        }
        b->nodes[r] = (1 + x) / 2;
        b->quadrature[r] = b->nodes[r] / (m * m * below * below);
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

void tc_mesh_place(const tc_mesh *mesh, double time, tc_place *place)
{
    double turns = ceil(time) - 1;
    time -= turns;
    int low = 0;
    for (int high = mesh->intervals; high - low > 1;) {
        int middle = (low + high) / 2;
        *(mesh->breaks[middle] < time ? &low : &high) = middle;
    }
    double per_width = 1 / tc_mesh_width(mesh, low);
    place->first = (int)turns * tc_mesh_points(mesh) + low * mesh->basis.degree - 1;
    lagrange(&mesh->basis, (time - mesh->breaks[low]) * per_width, place->values, place->slopes);
    for (int r = 0; r <= mesh->basis.degree; r++)
        place->slopes[r] *= per_width;
}

void tc_mesh_place_of_point(const tc_mesh *mesh, int point, tc_place *place)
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

void tc_mesh_transfer(const tc_mesh *from, const double *y, int turns, const tc_mesh *to,
                      double *out)
{
    for (int point = 0; point < tc_mesh_points(to); point++) {
        tc_place place;
        tc_mesh_place(from, turns * tc_mesh_time(to, point), &place);
        for (int j = 0; j < to->states; j++)
            *out++ = tc_mesh_read(from, y, j, place.first, place.values);
    }
}

/* The value where the slope changes sign between nodes r - 1 and r. Near there the value is flat,
 * so half the digits of the place give all of its own. */
static double turning_value(const tc_mesh *mesh, const double *y, int state, int first, int r,
                            bool rising)
{
    tc_place at = {0};
    double low = mesh->basis.nodes[r - 1];
    double high = mesh->basis.nodes[r];
    while (high - low > 1e-8) {
        double middle = (low + high) / 2;
        lagrange(&mesh->basis, middle, at.values, at.slopes);
        *((tc_mesh_read(mesh, y, state, first, at.slopes) > 0) == rising ? &low : &high) = middle;
    }
    return tc_mesh_read(mesh, y, state, first, at.values);
}

void tc_mesh_extremes(const tc_mesh *mesh, const double *y, int state, double *min, double *max)
{
    const tc_basis *b = &mesh->basis;
    *min = INFINITY;
    *max = -INFINITY;
    for (int first = -1; first + 1 < tc_mesh_points(mesh); first += b->degree) {
        bool rising = tc_mesh_read(mesh, y, state, first, b->slopes[0]) > 0;
        for (int r = 1; r <= b->degree; r++) {
            double at_node = y[(first + r) * mesh->states + state];
            double between = at_node;
            if ((tc_mesh_read(mesh, y, state, first, b->slopes[r]) > 0) != rising) {
                between = turning_value(mesh, y, state, first, r, rising);
                rising = !rising;
            }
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

void tc_mesh_difficulty(const tc_mesh *mesh, const double *y, const double *scale, double *shares)
{
    int m = mesh->basis.degree;
    int count = mesh->intervals;
    double *at_break = shares + count;
    double constant = 4 * pow(0.25, m) / (m + 1);
    double mean = 0;
    for (int i = 0; i < count; i++) {
        int before = (i + count - 1) % count;
        double span = (tc_mesh_width(mesh, i) + tc_mesh_width(mesh, before)) / 2;
        double jump = 1e-100;
        for (int j = 0; j < mesh->states; j++)
            jump =
                tc_max(fabs(leading(mesh, y, j, i) - leading(mesh, y, j, before)) / scale[j], jump);
        at_break[i] = pow(constant * jump / span, 1.0 / (m + 1));
        mean += at_break[i] * span;
    }
    /* The floor keeps points where the orbit rests, since its perturbations may not. */
    for (int i = 0; i < count; i++) {
        double density = (at_break[i] + at_break[(i + 1) % count]) / 2;
        shares[i] = tc_mesh_width(mesh, i) * (0.85 * density + 0.15 * mean);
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
