/* How the critical value s depends on the other parameters. Re lambda(s, p) = 0 gives
 *
 *     ds/dp = -Re(d lambda / dp) / Re(d lambda / ds),
 *
 * with total derivatives: the equilibrium moves too. */
#include <stdlib.h>

#include "hopf/critical.h"

enum { SIDES = 6 };

typedef struct study {
    tc_path path;
    tc_scan_point point;
    const tc_crossing *crossing;
    int scanned;
    double *parameters;
} study;

/* To one parameter: of the critical value, and the size of the equilibrium's. */
typedef struct response {
    double slope, motion;
} response;

/* Re(d lambda / d parameter) of the root nearest to the forecast; NaN if it has none. */
static double rate_along(study *s, int parameter, tc_complex forecast, double radius)
{
    tc_root root = {.value = forecast, .mode = s->crossing->mode};
    tc_path_aim(&s->path, s->parameters, parameter);
    s->point.value = s->parameters[parameter];
    bool found = tc_scan_point_load(&s->point, &s->path) == TC_OK &&
                 tc_root_polish(s->path.solver->spectrum->delta, radius, &root) == TC_OK &&
                 root.multiplicity == 1;
    return found ? creal(root.rate) : NAN;
}

/* The formula, a distance `offset` past the crossing, where point.state is the equilibrium. */
static void find_slopes(study *s, double offset, response *responses)
{
    const tc_model *model = s->path.solver->model;
    const tc_crossing *c = s->crossing;
    tc_complex forecast = tc_complex_of(0, c->omega) + offset * c->dlambda;
    double radius = 1e-6 * c->omega + tc_abs1(offset * c->dlambda);
    s->parameters[s->scanned] = c->value + offset;
    double own = rate_along(s, s->scanned, forecast, radius);
    for (int k = 0; k < model->parameters; k++) {
        responses[k].slope = -rate_along(s, k, forecast, radius) / own;
        responses[k].motion = tc_vector_largest(model->states, s->point.tangent);
    }
}

/* Where a parameter breaks the bifurcation up, the equilibrium's motion has a pole. So has the
 * formula, unless a symmetry hides it, as at a pitchfork. `f` has a stride of `count`. */
static double slope_between(const response *f, int count, response noise)
{
    double near = f[2 * count].slope + f[3 * count].slope;
    double middle = f[count].slope + f[4 * count].slope;
    double far = f[0].slope + f[5 * count].slope;
    bool pole =
        fabs(f[3 * count].slope - f[2 * count].slope) >
        fabs(f[5 * count].slope - f[0].slope) + 1e-6 * (fabs(near) + fabs(far)) + noise.slope;
    bool torn = f[2 * count].motion + f[3 * count].motion >
                2 * (f[0].motion + f[5 * count].motion) + noise.motion;
    return pole || torn ? NAN : (15 * near - 6 * middle + far) / 20;
}

/* At a steady crossing the Jacobian is singular, and does not say how the equilibrium moves. So the
 * formula is interpolated from both sides, to sixth order. */
static void interpolate_slopes(study *s, const double *start, const double *x, double range,
                               response *sides, response *responses)
{
    static const double offsets[SIDES] = {-3, -2, -1, 1, 2, 3};
    tc_solver *solver = s->path.solver;
    const tc_model *model = solver->model;
    int count = model->parameters;
    double value = s->crossing->value;
    double h = 1e-3 * tc_min(range, fabs(value) > 1e-9 * range ? fabs(value) : range);
    for (int j = 0; j < SIDES; j++) {
        s->parameters[s->scanned] = value + offsets[j] * h;
        tc_vector_copy(model->states, x, s->point.state);
        bool reached =
            tc_steady_follow(solver->steady, start, s->parameters, s->point.state, NULL) == TC_OK;
        find_slopes(s, offsets[j] * h, sides + j * count);
        for (int k = 0; !reached && k < count; k++)
            sides[j * count + k].slope = NAN;
    }
    double size = tc_vector_largest(model->states, s->point.state);
    for (int k = 0; k < count; k++) {
        double unit = s->parameters[k] != 0 ? fabs(s->parameters[k]) : 1;
        double slope =
            slope_between(sides + k, count, (response){1e-5 * h / unit, 1e-6 * size / unit});
        /* A root at zero does not feel the delays. */
        responses[k].slope = isnan(slope) || tc_parameter_in_equations(model, k) ? slope : 0;
    }
}

static double rank_of(const tc_sensitivity *s)
{
    if (isnan(s->derivative))
        return -1;
    return fabs(isnan(s->elasticity) ? s->derivative * s->value : s->elasticity);
}

static int by_rank(const void *first, const void *second)
{
    const tc_sensitivity *a = first;
    const tc_sensitivity *b = second;
    return rank_of(a) != rank_of(b) ? tc_sign(rank_of(b) - rank_of(a))
                                    : a->parameter - b->parameter;
}

static void list_slopes(const study *s, const response *responses, tc_sensitivities *list,
                        tc_context *context)
{
    const tc_model *model = s->path.solver->model;
    for (int k = 0; k < model->parameters; k++) {
        if (k == s->scanned)
            continue;
        double slope = isfinite(responses[k].slope) ? responses[k].slope : NAN;
        double elasticity = slope * s->parameters[k] / s->crossing->value;
        list->items[list->count++] =
            (tc_sensitivity){k, s->parameters[k], slope, isfinite(elasticity) ? elasticity : NAN};
        if (isnan(slope) && s->crossing->multiplicity > 1)
            tc_note(context,
                    "several roots cross at once, so the critical value has no derivatives");
        else if (isnan(slope))
            tc_note(context, "the critical value has no derivative in %s",
                    model->parameter_names[k]);
    }
    qsort(list->items, (size_t)list->count, sizeof *list->items, by_rank);
}

tc_status tc_sensitivities_find(tc_solver *solver, const double *parameters, const double *x,
                                const tc_crossings *crossings, tc_sensitivities *list,
                                tc_context *context)
{
    int count = solver->model->parameters;
    study s = {tc_path_new(solver), tc_scan_point_new(solver),
               &crossings->items[crossings->critical], crossings->scan.parameter,
               TC_COPY(solver->arena, double, parameters, count)};
    response *responses = TC_NEW(solver->arena, response, (SIDES + 1) * count);
    *list = (tc_sensitivities){TC_NEW(context->arena, tc_sensitivity, count), 0};
    if (solver->arena->failed || context->arena->failed)
        return TC_NO_MEMORY;
    if (s.crossing->omega > 0) {
        tc_vector_copy(solver->model->states, tc_crossing_state(crossings, s.crossing),
                       s.point.state);
        find_slopes(&s, 0, responses);
    } else {
        interpolate_slopes(&s, parameters, x, crossings->scan.to - crossings->scan.from,
                           responses + count, responses);
    }
    list_slopes(&s, responses, list, context);
    return TC_OK;
}
