/* One computation of Lyapunov exponents. A pilot run finds the scales of the states.
 * The solution is then integrated with K tangents, v' = sum Mk(t) v(t - dk), through a transient
 * and a stretch that is measured. tangents.c keeps them orthonormal, and exponents.c averages their
 * growth. */
#include "simulation/lyapunov/lyapunov.h"

#include "base/digits.h"
#include "simulation/control_run.h"
#include "simulation/lyapunov/tangents.h"

enum {
    SETTLING_DELAYS = 20,   /* the shortest transient, or as many time scales */
    SETTLING_STEPS = 2000,  /* and the fewest steps in it */
    LENGTHENING = 10,       /* of a run over its transient */
    TIGHTENING = 16,        /* of the tolerance, in the second half of a measurement */
    FEWEST_INTERVALS = 200, /* between orthonormalizations, in a measurement */
    LONGEST_INTERVAL = 32,  /* in steps, unless the past is long */
    PIECES_A_STEP = 16,     /* the stored pieces that one step of an interval can pay for */
};

/* The interval between orthonormalizations is doubled or halved to keep the spread of the
 * logarithmic growths within these bounds. */
static const double LEAST_SPREAD = 1, MOST_SPREAD = 3;

/* A run whose length is ours to choose goes on in stages, each the transient of the next. It stops
 * when every uncertainty is within PRECISE of the largest |exponent|, or when it has been long.
 * Chaos converges slowly, and gets a last stage if its exponent is not yet within PRECISE_CHAOS. */
static const double PRECISE = 1e-4, PRECISE_CHAOS = 0.03;
static const double LONG_RUN = 2e5, LONG_CHAOTIC_RUN = 5e5; /* steps */

/* Beside the time scale, such a delay adds only exponents that are huge, and slow to follow. */
static const double SHORT_DELAY = 0.1;

typedef struct run {
    tc_integrator integrator;
    tc_tangents tangents;
    double *amounts; /* of growth, in the last orthonormalization */
    long interval;   /* in steps, to the next */
    tc_progress progress;
    double horizon; /* the furthest that the run may go */
} run;

static double settling_time(const tc_integrator *it)
{
    return SETTLING_DELAYS * tc_max(it->stepper.rhs.longest_delay, it->time_scale);
}

/* A short run without tangents finds the size of each state: its unit in the norm of a tangent. One
 * that stays at zero takes the size at which it would matter to the equations. */
static tc_status run_pilot(tc_integrator *it, double until, tc_steady *steady, double *scale)
{
    const tc_history *history = it->stepper.rhs.history;
    int n = history->model->states;
    tc_status status = TC_OK;
    it->goal = tc_min(until, settling_time(it));
    while (status == TC_OK && it->stepper.time < it->goal && it->effort.steps < SETTLING_STEPS) {
        status = tc_integrator_step(it);
        for (int i = 0; i < n; i++)
            scale[i] = tc_max(scale[i], fabs(it->stepper.y[i]));
    }
    tc_steady_factor_at(steady, history->parameters, it->stepper.y);
    for (int i = 0; i < n; i++)
        if (scale[i] < TC_SMALLEST_STATE)
            scale[i] = steady->state_scale[i];
    return status;
}

static int choose_count(const tc_lyapunov_request *request, const tc_integrator *it)
{
    int n = it->stepper.rhs.model->states;
    double delay = it->stepper.rhs.longest_delay;
    bool ordinary = delay == 0 || (request->count == 0 && delay < SHORT_DELAY * it->time_scale);
    return ordinary && n < tc_lyapunov_most(request) ? n : tc_lyapunov_most(request);
}

static tc_status start(run *r, const tc_lyapunov_request *request, tc_history *history,
                       tc_solver *solver, tc_context *context)
{
    tc_integrator *it = &r->integrator;
    int n = history->model->states;
    TC_TRY(tc_integrator_init(it, history, 0, request->accuracy, context));
    double *scale = it->stepper.scale;
    TC_TRY(run_pilot(it, request->until, solver->steady, scale));
    int count = choose_count(request, it);
    const tc_lag *pilot_lags = it->stepper.rhs.lags;
    TC_TRY(tc_integrator_init(it, history, count, request->accuracy, context));
    it->stepper.scale = scale;
    tc_lags_keep_longest(&it->stepper.rhs, pilot_lags);
    /* The past must be made of enough pieces to tell the tangents apart. */
    it->longest_step = count > n ? it->stepper.rhs.longest_delay / (count - n) : DBL_MAX;
    it->longest_step = tc_min(it->longest_step, settling_time(it));
    r->amounts = TC_NEW(context->arena, double, count);
    r->interval = 1;
    TC_TRY(tc_tangents_init(&r->tangents, &it->stepper));
    return tc_tangents_orthonormalize(&r->tangents, r->amounts);
}

/* Often enough that no tangent is lost in the others; with a long past, no more often than that. */
static tc_status orthonormalize(run *r)
{
    const tc_rhs *rhs = &r->integrator.stepper.rhs;
    tc_status status = tc_tangents_orthonormalize(&r->tangents, r->amounts);
    double low = 0;
    double high = 0;
    for (int k = 0; k < rhs->tangents; k++) {
        low = tc_min(low, r->amounts[k]);
        high = tc_max(high, r->amounts[k]);
    }
    long pieces = rhs->past.end - rhs->past.first;
    if (high - low > MOST_SPREAD)
        r->interval = (r->interval + 1) / 2;
    else if (high - low < LEAST_SPREAD &&
             (r->interval < LONGEST_INTERVAL || r->interval < pieces / PIECES_A_STEP))
        r->interval *= 2;
    return status;
}

/* Goes on for one interval, or past `time` if that comes first, and orthonormalizes. */
static tc_status advance(run *r, double time)
{
    tc_integrator *it = &r->integrator;
    for (long k = 0; k < r->interval && it->stepper.time < time; k++) {
        TC_TRY(tc_integrator_step(it));
        TC_TRY(tc_integrator_report(it, r->progress, it->stepper.time / r->horizon));
    }
    return orthonormalize(r);
}

/* At least `least`, some delays, and some thousands of steps. */
static tc_status choose_transient(run *r, double least, double *transient)
{
    tc_integrator *it = &r->integrator;
    tc_status status = TC_OK;
    while (status == TC_OK && it->effort.steps < SETTLING_STEPS)
        status = advance(r, INFINITY);
    double time = it->stepper.time;
    *transient = tc_max(least, tc_round_up(tc_max(time, settling_time(it))));
    double needed = LENGTHENING * *transient / time * (double)it->effort.steps;
    if (status != TC_OK || needed <= it->most_steps)
        return status;
    return TC_FAIL(it->context->error, TC_NO_CONVERGENCE,
                   "the equations or their tangents are too stiff at t = %.3g: it would take %.2g "
                   "steps to reach t = %g. Lower --count, give --until, or raise --max-steps",
                   time, needed, LENGTHENING * *transient);
}

static tc_status accumulate_growth(run *r, double until, tc_growth *growth)
{
    tc_integrator *it = &r->integrator;
    const double *time = &it->stepper.time;
    double spacing =
        tc_max((growth->to - growth->from) / FEWEST_INTERVALS, 8 * DBL_EPSILON * until);
    double longest = it->longest_step;
    tc_status status = TC_OK;
    it->longest_step = tc_min(longest, spacing);
    while (status == TC_OK && *time < until) {
        status = advance(r, tc_min(*time + spacing, until));
        tc_growth_add(growth, *time, r->amounts);
    }
    it->longest_step = longest;
    return status;
}

/* From the present to `until`. Each step may change a tangent by the tolerance, and as a rule that
 * bounds the bias. But a double exponent, as at a centre, splits by its square root. So the second
 * half has a tighter tolerance, and any such bias shows as a difference between the halves. */
static tc_status measure(run *r, double until, tc_lyapunov *result)
{
    tc_integrator *it = &r->integrator;
    tc_stepper *s = &it->stepper;
    double from = s->time;
    double tolerance = s->tolerance;
    long steps = it->effort.steps;
    tc_growth growth;
    TC_TRY(tc_growth_init(&growth, s->rhs.tangents, from, until, it->context->arena));
    it->goal = until;
    TC_TRY(accumulate_growth(r, (from + until) / 2, &growth));
    double bias = tolerance * (double)(it->effort.steps - steps) / (until - from);
    s->tolerance = tc_max(tolerance / TIGHTENING, TC_TIGHTEST_TOLERANCE);
    tc_status status = accumulate_growth(r, until, &growth);
    s->tolerance = tolerance;
    TC_TRY(status);
    result->count = s->rhs.tangents;
    result->transient = from;
    result->until = until;
    result->steps = it->effort.steps;
    tc_growth_exponents(&growth, result->count, bias, result->exponents);
    for (int k = 0; k < result->count; k++)
        result->exponents[k].drifting |= until < settling_time(it);
    return TC_OK;
}

static bool is_precise(const tc_lyapunov *result)
{
    double size = 0;
    double uncertainty = 0;
    for (int k = 0; k < result->count; k++) {
        size = tc_max(size, fabs(result->exponents[k].value));
        uncertainty = tc_max(uncertainty, result->exponents[k].uncertainty);
    }
    return uncertainty <= PRECISE * size;
}

static bool is_rough_chaos(tc_exponent largest)
{
    return tc_exponent_sign(largest) > 0 && largest.uncertainty > PRECISE_CHAOS * largest.value;
}

bool tc_lyapunov_is_drifting(const tc_lyapunov *result)
{
    for (int k = 0; k < result->count; k++)
        if (result->exponents[k].drifting)
            return true;
    return false;
}

static tc_status settle_and_measure(run *r, const tc_lyapunov_request *request, tc_lyapunov *result)
{
    tc_integrator *it = &r->integrator;
    double until = request->until;
    double transient = isnan(request->transient) ? until / LENGTHENING : request->transient;
    r->horizon = isnan(until) ? INFINITY : until;
    if (isnan(until))
        TC_TRY(choose_transient(r, transient, &transient));
    it->goal = transient;
    while (it->stepper.time < transient)
        TC_TRY(advance(r, transient));
    if (!isnan(until))
        return measure(r, until, result);
    r->horizon = LENGTHENING * LENGTHENING * it->goal;
    TC_TRY(measure(r, LENGTHENING * it->goal, result));
    if (!is_precise(result) && (double)result->steps < LONG_RUN)
        TC_TRY(measure(r, r->horizon, result));
    if (!is_rough_chaos(*result->exponents) || (double)result->steps > LONG_CHAOTIC_RUN)
        return TC_OK;
    r->horizon = LENGTHENING * it->goal;
    return measure(r, r->horizon, result);
}

tc_status tc_lyapunov_find(const tc_lyapunov_request *request, const double *parameters,
                           tc_solver *solver, tc_progress progress, tc_lyapunov *result,
                           tc_context *context)
{
    tc_history history;
    run r = {.progress = progress};
    tc_status status = tc_model_check_delays(solver->model, parameters, context->error);
    if (status == TC_OK)
        status = tc_history_make(&history, &request->source, parameters, solver, context);
    if (status == TC_OK)
        status = start(&r, request, &history, solver, context);
    const tc_rhs *rhs = &r.integrator.stepper.rhs;
    int followed = rhs->tangents;
    if (status == TC_OK)
        status = settle_and_measure(&r, request, result);
    if (status != TC_OK) {
        result->count = 0;
        const double *y = r.integrator.stepper.y;
        for (int i = 0; y && i < solver->model->states; i++)
            if (fabs(y[i]) > TC_LARGEST_STATE)
                tc_note(context, "%s",
                        solver->model->autonomous
                            ? "for the exponents of the equilibrium itself, add --kick 0"
                            : "if the model has a constant solution, give it as the --history for "
                              "its exponents");
        result->dimension = result->transient = result->until = NAN;
        bool ended = r.integrator.halt != TC_HALT_NONE && r.integrator.halt != TC_HALT_SLIDING &&
                     r.integrator.stepper.worst < solver->model->states;
        return ended && tc_check_halt(&r.integrator) != TC_OK ? TC_NO_MEMORY : status;
    }
    result->all = result->count < followed ||
                  (rhs->longest_delay == 0 && result->count == solver->model->states);
    result->dimension = tc_kaplan_yorke(result->exponents, result->count, result->all);
    return TC_OK;
}

static tc_status find_at_point(const void *request, const double *parameters, tc_solver *solver,
                               tc_progress progress, void *result, tc_context *context)
{
    return tc_lyapunov_find(request, parameters, solver, progress, result, context);
}

tc_status tc_lyapunov_along(const tc_lyapunov_request *request, const tc_model *model,
                            const double *parameters, tc_progress progress, tc_point_scan *scan,
                            tc_arena *arena)
{
    int most = tc_lyapunov_most(request);
    tc_exponent *exponents = TC_NEW(arena, tc_exponent, scan->count * most);
    TC_TRY(tc_point_scan_lay(scan, sizeof(tc_lyapunov), arena));
    for (int k = 0; k < scan->count; k++)
        *tc_lyapunov_at(&scan->points[k]) = (tc_lyapunov){
            .exponents = exponents + k * most, .dimension = NAN, .transient = NAN, .until = NAN};
    return tc_point_scan_run(scan, (tc_point_task){find_at_point, request, NULL}, model, parameters,
                             progress, arena);
}
