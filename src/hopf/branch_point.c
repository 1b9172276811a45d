/* Steady crossings of a fractional equation. Where det Delta(0) changes its sign, a real root comes
 * out of the branch point at 0, as a power 1 / q of the distance in the parameter. Before that it
 * is not on the principal sheet, so it cannot be tracked through the crossing. The change of sign
 * is located instead: by bisection, and then from Newton's steps at the ends of the bracket. */
#include "hopf/tracking.h"

enum { BISECTIONS = 17 };
static const double NEAR_HALF = 0.493; /* since special values tend to be round */

typedef struct determinant {
    double value;    /* of the parameter */
    int sign;        /* 0 if rounding hides it */
    double distance; /* to its zero, by Newton's method */
} determinant;

static determinant determinant_at(tc_tracking *m, tc_scan_point *point, int mode)
{
    tc_characteristic *delta = m->path.solver->spectrum->delta;
    determinant made = {point->value, 0, 0};
    if (tc_scan_point_load(point, &m->path) != TC_OK)
        return made;
    delta->mode = mode;
    tc_evaluation at = tc_characteristic_evaluate(delta, 0);
    if (at.rounding_error < TC_MOST_ROUNDING_ERROR)
        made = (determinant){point->value, tc_sign(creal(at.determinant)), 1 / cabs(at.log_rate)};
    return made;
}

/* Leaves in m->trial the point of the step at this value, on the cubics through the states. */
static tc_scan_point *interpolate(tc_tracking *m, double value)
{
    m->trial.at.value = m->path.parameters[m->path.parameter] = value;
    tc_scan_points_interpolate(&m->here, &m->next,
                               (value - m->here.value) / (m->next.value - m->here.value),
                               m->trial.at.state);
    return &m->trial.at;
}

static tc_status locate(tc_tracking *m, const tc_root *root, int direction)
{
    tc_solver *solver = m->path.solver;
    determinant low = determinant_at(m, &m->here, root->mode);
    determinant high = determinant_at(m, &m->next, root->mode);
    if (low.sign == high.sign)
        return TC_UNCERTAIN;
    for (int k = 0; k < BISECTIONS && low.sign * high.sign != 0; k++) {
        tc_scan_point *probe = interpolate(m, low.value + NEAR_HALF * (high.value - low.value));
        if (tc_steady_solve(solver->steady, m->path.parameters, probe->state) != TC_OK)
            return TC_UNCERTAIN;
        determinant middle = determinant_at(m, probe, root->mode);
        *(middle.sign == low.sign ? &low : &high) = middle;
    }
    double width = high.value - low.value;
    tc_crossing crossing = {.value =
                                low.value + width * low.distance / (low.distance + high.distance),
                            .error = width * width / (m->next.value - m->here.value),
                            .kind = TC_STEADY,
                            .multiplicity = root->multiplicity,
                            .direction = direction,
                            .mode = root->mode};
    tc_scan_point *event = interpolate(m, crossing.value);
    tc_vector_copy(solver->model->states, event->state, m->scratch);
    bool solved = tc_steady_solve(solver->steady, m->path.parameters, m->scratch) == TC_OK;
    return tc_crossings_add(&m->step, crossing, solver->model->states,
                            solved ? m->scratch : event->state, solver->arena);
}

tc_status tc_locate_branch_point_crossings(tc_tracking *m, int *unexplained)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        const tc_scan_point *point = direction < 0 ? &m->here : &m->next;
        for (int k = 0; k < point->roots.count; k++) {
            const tc_root *root = &point->roots.items[k];
            if (!tc_leaves_branch_point(point, k, m->next.value - m->here.value) ||
                tc_root_side(root) == 0)
                continue;
            TC_TRY(locate(m, root, direction));
            *unexplained -= direction * root->multiplicity;
        }
    }
    return TC_OK;
}
