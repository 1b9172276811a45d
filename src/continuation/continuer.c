/* The corrector of pseudo-arclength continuation. With J the Jacobian of F, a step of Newton's
 * method and the tangent t solve the bordered systems
 *
 *     border . du = 0,  J du = -F(u)        and        border . t = 1,  J t = 0.
 *
 * The border is the last tangent, so the matrix stays regular at a fold. */
#include "continuation/continuer.h"

#include "model/terms.h"

enum { NEWTON_ITERATIONS = 14 };

/* Corrections, measured in the scales. */
static const double DIVERGENT = 2;      /* so large a one has left the curve */
static const double STAGNANT = 0.5;     /* a ratio above which they no longer shrink */
static const double NEGLIGIBLE = 1e-13; /* an entry, over the largest */

tc_status tc_continuer_init(tc_continuer *co, const tc_problem_type *type, void *problem,
                            const tc_diagram *diagram, tc_step_options stepping, tc_arena *arena)
{
    const tc_model *model = diagram->model;
    *co = (tc_continuer){type, problem, model, diagram->window, stepping, .arena = arena};
    co->solver = tc_solver_new(model, arena);
    co->normal = co->solver ? tc_normal_work_new(co->solver) : NULL;
    co->parameters = TC_COPY(arena, double, co->window.parameters, model->parameters);
    co->registers = TC_NEW(arena, double, tc_term_registers(model));
    return tc_arena_status(arena);
}

static void grow(tc_continuer *co, double **vector, int capacity)
{
    double *grown = TC_NEW(co->arena, double, capacity);
    if (grown && *vector)
        tc_vector_copy(co->capacity, *vector, grown);
    *vector = grown;
}

tc_status tc_continuer_resize(tc_continuer *co, int size)
{
    assert(size > co->window.count);
    co->size = size;
    if (size <= co->capacity)
        return TC_OK;
    int capacity = size + size / 2;
    double **vectors[] = {&co->scale,   &co->weight,       &co->border,       &co->axis,
                          &co->f,       &co->here.u,       &co->here.tangent, &co->next.u,
                          &co->trial.u, &co->next.tangent, &co->trial.tangent};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        grow(co, vectors[k], capacity);
    for (int k = 0; k < TC_STENCIL; k++) {
        grow(co, &co->stencil[k].u, capacity);
        grow(co, &co->stencil[k].tangent, capacity);
    }
    co->capacity = capacity;
    return tc_arena_status(co->arena);
}

const double *tc_continuer_parameters(tc_continuer *co, const double *u)
{
    for (int k = 0; k < co->window.count; k++)
        co->parameters[co->window.ranges[k].parameter] = u[k];
    return co->parameters;
}

bool tc_continuer_is_feasible(tc_continuer *co, const double *u, const double *x)
{
    return tc_is_feasible(co->solver->feasibility, tc_continuer_parameters(co, u), x);
}

double tc_scaled_max_norm(int size, const double *v, const double *scale)
{
    double largest = 0;
    for (int i = 0; i < size; i++)
        largest = tc_max(largest, fabs(v[i]) / scale[i]);
    return largest;
}

double tc_continuer_dot(const tc_continuer *co, const double *a, const double *b)
{
    double sum = 0;
    for (int i = 0; i < co->size; i++)
        sum += co->weight[i] * (a[i] / co->scale[i]) * (b[i] / co->scale[i]);
    return sum;
}

static double normalize(const tc_continuer *co, double *v)
{
    double length = sqrt(tc_continuer_dot(co, v, v));
    for (int i = 0; i < co->size; i++)
        v[i] /= length;
    return length;
}

double tc_continuer_set_border(tc_continuer *co)
{
    for (int k = 0; k < co->window.count; k++) {
        co->scale[k] = tc_window_scale(&co->window, k, co->here.u[k]);
        co->weight[k] = 1;
    }
    double length = normalize(co, co->here.tangent);
    for (int i = 0; i < co->size; i++)
        co->border[i] = co->weight[i] * (co->here.tangent[i] / co->scale[i]) / co->scale[i];
    co->here.s = 0;
    return length;
}

/* Clears the rounding errors in a change of u that would lift an absent species off zero. Returns
 * the largest scaled entry. */
static double drop_rounding(const tc_continuer *co, const double *u, double *change)
{
    double largest = tc_scaled_max_norm(co->size, change, co->scale);
    for (int i = co->window.count; i < co->size; i++)
        if (u[i] == 0 && fabs(change[i]) <= NEGLIGIBLE * largest * co->scale[i])
            change[i] = 0;
    return tc_vector_finite(co->size, change) ? largest : INFINITY;
}

static tc_status newton(tc_continuer *co, double *u, const double *border)
{
    double last = INFINITY;
    bool stale = true;
    for (int k = 0; k < NEWTON_ITERATIONS; k++) {
        co->f[0] = 0;
        TC_TRY(co->type->residual(co->problem, u, co->f));
        if (stale)
            TC_TRY(co->type->factor(co->problem, u, border));
        co->type->solve(co->problem, co->f);
        double size = drop_rounding(co, u, co->f);
        if (stale && size > STAGNANT * last && size < co->type->rounding)
            return TC_OK;
        if (!(size < DIVERGENT) || (size > last && stale))
            return TC_NO_CONVERGENCE;
        double ratio = size / last;
        stale = ratio >= co->type->reuse;
        if (ratio > 1)
            continue;
        for (int i = 0; i < co->size; i++)
            u[i] -= co->f[i];
        if (size * (k > 0 ? ratio : 1) <= co->type->precision)
            return TC_OK;
        last = size;
    }
    return TC_NO_CONVERGENCE;
}

tc_status tc_continuer_tangent(tc_continuer *co, tc_point *point)
{
    TC_TRY(co->type->factor(co->problem, point->u, co->border));
    tc_vector_zero(co->size, point->tangent);
    point->tangent[0] = 1;
    co->type->solve(co->problem, point->tangent);
    drop_rounding(co, point->u, point->tangent);
    normalize(co, point->tangent);
    point->s = 0;
    for (int i = 0; i < co->size; i++)
        point->s += co->border[i] * (point->u[i] - co->here.u[i]);
    return tc_vector_finite(co->size, point->tangent) ? TC_OK : TC_NO_CONVERGENCE;
}

tc_status tc_continuer_correct(tc_continuer *co, tc_point *point)
{
    TC_TRY(newton(co, point->u, co->border));
    return tc_continuer_tangent(co, point);
}

tc_status tc_continuer_correct_at(tc_continuer *co, tc_point *point, int k, double value)
{
    assert(k >= 0 && k < co->window.count);
    tc_vector_zero(co->size, co->axis);
    co->axis[k] = 1;
    point->u[k] = value;
    tc_status status = newton(co, point->u, co->axis);
    point->u[k] = value;
    return status == TC_OK ? tc_continuer_tangent(co, point) : status;
}
