/* Two roots at neighbouring scan points are one if the trapezoidal rule on their rates,
 * lambda1 - lambda0 = h (lambda0' + lambda1') / 2, nearly holds, and each fits no other better. */
#include "spectrum/scan_point.h"

static const double MOST_DEFECT = 0.2; /* of that rule, over the root's move */
static const double RATE_WEIGHT = 0.1; /* of the difference in rates, in the choice of a partner */

tc_path tc_path_new(tc_solver *solver)
{
    int count = solver->model->parameters;
    return (tc_path){.solver = solver,
                     .parameters = TC_NEW(solver->arena, double, count),
                     .previous = TC_NEW(solver->arena, double, count),
                     .direction = TC_NEW(solver->arena, double, count)};
}

tc_scan_point tc_scan_point_new(tc_solver *solver)
{
    return (tc_scan_point){.state = TC_NEW(solver->arena, double, solver->model->states),
                           .tangent = TC_NEW(solver->arena, double, solver->model->states),
                           .system = tc_linearization_new(solver->model, solver->arena)};
}

void tc_path_aim(tc_path *path, const double *parameters, int parameter)
{
    path->parameter = parameter;
    for (int k = 0; k < path->solver->model->parameters; k++) {
        path->parameters[k] = path->previous[k] = parameters[k];
        path->direction[k] = k == parameter;
    }
}

tc_status tc_scan_point_load(tc_scan_point *point, tc_path *path)
{
    path->parameters[path->parameter] = point->value;
    tc_status status = tc_linearize_along(path->solver->steady, path->parameters, point->state,
                                          path->direction, point->tangent, point->system);
    if (status != TC_OK)
        return status;
    tc_spectrum_load(path->solver->spectrum, point->system);
    point->crowding = tc_characteristic_crowding(path->solver->spectrum->delta);
    return TC_OK;
}

tc_status tc_scan_point_advance(const tc_scan_point *from, double value, tc_scan_point *to,
                                tc_path *path)
{
    tc_solver *solver = path->solver;
    if (!TC_RESERVE(solver->arena, to->roots.items, to->roots.capacity, from->roots.count))
        return TC_NO_MEMORY;
    to->roots.count = from->roots.count;
    for (int k = 0; k < from->roots.count; k++) {
        const tc_root *root = &from->roots.items[k];
        to->roots.items[k].mode = root->mode;
        to->roots.items[k].value = root->value + (value - from->value) * root->rate;
    }
    path->previous[path->parameter] = from->value;
    path->parameters[path->parameter] = to->value = value;
    tc_vector_copy(solver->model->states, from->state, to->state);
    double reached = 0;
    tc_status status =
        tc_steady_follow(solver->steady, path->previous, path->parameters, to->state, &reached);
    path->branch_end = reached < 1 ? from->value + reached * (value - from->value) : NAN;
    return status == TC_OK ? tc_scan_point_load(to, path) : status;
}

void tc_scan_points_interpolate(const tc_scan_point *a, const tc_scan_point *b, double u, double *x)
{
    double h = b->value - a->value;
    for (int j = 0; j < a->system->model->states; j++)
        x[j] = tc_hermite_value(
            (tc_hermite){a->state[j], h * a->tangent[j], b->state[j], h * b->tangent[j]}, u);
}

static int best_fit(const tc_root *root, const tc_roots *others, double h)
{
    int best = -1;
    double least = INFINITY;
    for (int k = 0; k < others->count; k++) {
        const tc_root *other = &others->items[k];
        double misfit =
            tc_root_defect(root, other, h) + RATE_WEIGHT * tc_abs1(h * (root->rate - other->rate));
        if (misfit < least && other->mode == root->mode) {
            least = misfit;
            best = k;
        }
    }
    return best;
}

static bool is_one_root(const tc_root *a, const tc_root *b, double h)
{
    double move = fabs(h) * tc_max(tc_abs1(a->rate), tc_abs1(b->rate));
    double slack = a->noise + b->noise + 1e-11 * tc_abs1(a->value);
    return a->multiplicity == b->multiplicity && tc_root_weight(a) == tc_root_weight(b) &&
           tc_root_defect(a, b, h) <= MOST_DEFECT * move + slack;
}

tc_status tc_scan_points_pair(tc_scan_point *a, tc_scan_point *b, tc_arena *arena)
{
    if (!TC_RESERVE(arena, a->partners, a->partner_capacity, a->roots.count) ||
        !TC_RESERVE(arena, b->partners, b->partner_capacity, b->roots.count))
        return TC_NO_MEMORY;
    double h = b->value - a->value;
    for (int j = 0; j < b->roots.count; j++)
        b->partners[j] = -1;
    for (int i = 0; i < a->roots.count; i++) {
        int j = best_fit(&a->roots.items[i], &b->roots, h);
        bool paired = j >= 0 && best_fit(&b->roots.items[j], &a->roots, -h) == i &&
                      is_one_root(&a->roots.items[i], &b->roots.items[j], h);
        a->partners[i] = paired ? j : -1;
        if (paired)
            b->partners[j] = i;
    }
    return TC_OK;
}

double tc_scan_point_phase_step(const tc_scan_point *point, double angle)
{
    double frequency = 0;
    double rate = 0;
    for (int k = 0; k < point->roots.count; k++)
        frequency = tc_max(frequency, cimag(point->roots.items[k].value));
    for (int k = 0; k < point->system->model->terms; k++)
        rate = tc_max(rate, tc_term_lags(point->system, k).speed);
    return angle / (frequency * rate);
}
