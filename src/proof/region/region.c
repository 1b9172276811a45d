/* The formulas of papers are made so that large terms cancel, and their dV/dt is often zero on a
 * whole line, which no subdivision can prove. So a formula is first factored exactly. Squares are
 * dropped, and balls then need to find only the sign of each factor that is left. An equilibrium
 * that is rational, as most are, enters that algebra as its exact fractions. */
#include "proof/region/region.h"

#include "base/number.h"
#include "model/expression/expression.h"
#include "proof/branch_segment.h"
#include "proof/region/exact.h"
#include "proof/region/sign.h"

/* The relative error that is assumed of an equilibrium which Newton's method cannot enclose. */
static const double DEGENERATE_ERROR = 1e-7;

typedef struct study {
    const tc_region_request *request;
    tc_region_result *result;
    tc_balls balls;
    tc_graph graph;
    tc_domain domain;
    int *states, *equilibrium; /* their nodes */
    const int *f;
} study;

typedef struct substitution {
    study *study;
    const tc_model *layout;
    const int *states;
} substitution;

static int input_node(void *context, tc_node input)
{
    const substitution *with = context;
    study *s = with->study;
    tc_tape tape;
    if (input.uses == TC_USES_STATE)
        return with
            ->states[with->layout->argument_list[input.a - with->layout->first_argument].state];
    if (input.a >= s->request->first_unknown)
        return s->equilibrium[input.a - s->request->first_unknown];
    tc_status status = tc_constant_compile(s->request->parameter_texts[input.a], &tape,
                                           &s->balls.arena, &(tc_error){0});
    const int *value = status == TC_OK ? tc_tape_substitute(&tape, &s->graph, NULL, NULL) : NULL;
    s->balls.arena.failed |= !value;
    return value ? *value : TC_ZERO;
}

static const int *field_at(study *s, const int *states)
{
    const tc_model *model = s->request->model;
    return tc_tape_substitute(&model->rhs, &s->graph, input_node,
                              &(substitution){s, model, states});
}

static int function_at(study *s, const int *states)
{
    const tc_derived *function = s->request->function;
    const int *node = tc_tape_substitute(&function->tape, &s->graph, input_node,
                                         &(substitution){s, &function->layout, states});
    return node ? *node : TC_ZERO;
}

static int minus(study *s, int a, int b)
{
    return tc_graph_binary(&s->graph, TC_OP_SUBTRACT, a, b);
}

/* Takes the simplest fractions in the enclosure, if they solve f = 0 exactly. */
static bool take_fractions(study *s)
{
    int n = s->domain.n;
    int *fractions = TC_NEW(&s->balls.arena, int, n);
    bool exact = fractions;
    for (int i = 0; exact && i < n; i++)
        fractions[i] = tc_simplest_fraction(&s->graph, s->domain.equilibrium + i);
    for (int i = 0; exact && i < n; i++)
        exact = tc_exact_is_zero(&s->graph, s->f[i], n, fractions);
    tc_tape tape;
    if (!exact || tc_tape_compile(&tape, &s->graph, fractions, n, &s->balls.arena) != TC_OK)
        return false;
    tc_ball_tape run = tc_ball_tape_new(&tape, &s->balls);
    if (!run.registers || !tc_ball_tape_run(&run, NULL))
        return false;
    for (int i = 0; i < n; i++)
        arb_set(s->domain.equilibrium + i, acb_realref(tc_ball_tape_output(&run, i)));
    s->equilibrium = fractions;
    return true;
}

static bool enclose_equilibrium(study *s)
{
    const tc_region_request *r = s->request;
    tc_proof_request request = {.model = r->model,
                                .parameter_texts = r->parameter_texts,
                                .scan.parameter = r->first_unknown};
    tc_segment segment = tc_segment_new(&request, &s->balls);
    arb_ptr x = s->domain.equilibrium;
    if (s->balls.arena.failed)
        return false;
    bool enclosed = tc_segment_begin(&segment, 0, r->state, x);
    double error = DEGENERATE_ERROR * tc_vector_largest(s->domain.n, r->state);
    for (int i = 0; !enclosed && i < s->domain.n; i++)
        tc_ball_from_interval(x + i, (tc_interval){r->state[i] - error, r->state[i] + error});
    return take_fractions(s) || enclosed;
}

static bool set_up(study *s)
{
    int n = s->request->model->states;
    tc_arena *arena = &s->balls.arena;
    tc_interval *box = TC_NEW(arena, tc_interval, n);
    s->domain = (tc_domain){
        &s->graph, &s->balls, n, box, tc_balls_real(&s->balls, n), TC_NEW(arena, double, n)};
    s->states = TC_NEW(arena, int, n);
    s->equilibrium = TC_NEW(arena, int, n);
    arb_ptr end = tc_balls_real(&s->balls, 1);
    if (tc_graph_init(&s->graph, arena) != TC_OK || arena->failed)
        return false;
    for (int i = 0; i < n; i++) {
        tc_ball_from_text(end, s->request->ends[2 * i], &s->balls);
        box[i].lower = tc_ball_interval(end).lower;
        tc_ball_from_text(end, s->request->ends[2 * i + 1], &s->balls);
        box[i].upper = tc_ball_interval(end).upper;
        s->domain.stuck[i] = tc_interval_middle(box[i]);
        s->states[i] = tc_graph_input(&s->graph, i, TC_USES_STATE);
        s->equilibrium[i] = tc_graph_input(&s->graph, n + i, TC_USES_PARAMETER);
    }
    s->f = field_at(s, s->states);
    s->result->outcome = TC_REGION_NO_EQUILIBRIUM;
    return s->f && (!s->request->state || enclose_equilibrium(s));
}

/* For each state, whether the formula's slope in it is exactly zero at the equilibrium. */
static bool *find_flat(study *s, int formula)
{
    int n = s->domain.n;
    int *slopes = TC_NEW(&s->balls.arena, int, n);
    bool *flat = TC_NEW(&s->balls.arena, bool, n);
    if (!slopes || !flat)
        return NULL;
    tc_graph_partials(&s->graph, formula, 0, n, slopes);
    for (int i = 0; i < n; i++)
        flat[i] = tc_exact_is_zero(&s->graph, slopes[i], n, s->equilibrium);
    return flat;
}

/* 1 if a factor is proved never to be negative on the box, -1 if never positive, and else 0. */
static int sign_of_factor(study *s, int factor)
{
    const tc_node node = s->graph.nodes[factor];
    if (node.op == TC_OP_INPUT && node.a < s->domain.n)
        return (s->domain.box[node.a].lower >= 0) - (s->domain.box[node.a].upper <= 0);
    bool vanishes =
        s->request->state && tc_exact_is_zero(&s->graph, factor, s->domain.n, s->equilibrium);
    const bool *flat = vanishes ? find_flat(s, factor) : NULL;
    if (tc_prove_positive(&s->domain, factor, flat))
        return 1;
    return -tc_prove_positive(&s->domain, minus(s, TC_ZERO, factor), flat);
}

/* Whether the factors show that a formula, which is defined all over the box, is never negative. */
static bool has_positive_factors(study *s, int formula)
{
    tc_odd_factors factors;
    if (!tc_exact_odd_factors(&s->graph, formula, s->domain.n, &factors))
        return false;
    int sign = factors.sign;
    for (int k = 0; sign != 0 && k < factors.count; k++)
        sign *= sign_of_factor(s, factors.nodes[k]);
    return sign > 0 || factors.sign == 0;
}

/* Returns false, so that a chain of steps ends. */
static bool conclude(study *s, tc_region_outcome outcome)
{
    s->result->outcome = outcome;
    if (outcome <= TC_REGION_GROWTH_OPEN)
        tc_vector_copy(s->domain.n, s->domain.stuck, s->result->points[0]);
    return false;
}

/* Seeks a point at which the formula has that sign, for one place of the result. */
static bool find_witness(study *s, int formula, int sign, int place)
{
    double *value = &s->result->values[place];
    bool found = tc_find_positive(&s->domain, sign > 0 ? formula : minus(s, TC_ZERO, formula),
                                  s->result->points[place], value);
    *value *= found ? sign : 1;
    return found;
}

static bool is_defined(study *s, int function)
{
    bool defined = tc_prove_defined(&s->domain, function);
    for (int i = 0; defined && i < s->domain.n; i++)
        defined = tc_prove_defined(&s->domain, s->f[i]);
    return defined || conclude(s, TC_REGION_UNDEFINED);
}

static void judge_dulac(study *s)
{
    int n = s->domain.n;
    int function = function_at(s, s->states);
    int divergence = TC_ZERO;
    for (int i = 0; i < n; i++) {
        int slope = TC_ZERO;
        tc_graph_partials(&s->graph, tc_graph_binary(&s->graph, TC_OP_MULTIPLY, function, s->f[i]),
                          i, 1, &slope);
        divergence = tc_graph_binary(&s->graph, TC_OP_ADD, divergence, slope);
    }
    if (tc_exact_is_zero(&s->graph, divergence, n, NULL)) {
        tc_vector_copy(n, s->domain.stuck, s->result->points[0]);
        conclude(s, TC_REGION_VANISHES);
        return;
    }
    bool positive = find_witness(s, divergence, 1, 0);
    bool negative = find_witness(s, divergence, -1, 1);
    int sign = s->result->sign = positive - negative;
    int formula = sign > 0 ? divergence : minus(s, TC_ZERO, divergence);
    if (sign != 0 && !is_defined(s, function))
        return;
    if (sign != 0 &&
        (has_positive_factors(s, formula) || tc_prove_positive(&s->domain, formula, NULL)))
        conclude(s, TC_REGION_PROVED);
    else if (sign == 0 ? positive : find_witness(s, divergence, -sign, sign > 0))
        conclude(s, TC_REGION_BOTH_SIGNS);
    else
        conclude(s, TC_REGION_SIGN_OPEN);
}

/* dV/dt. If the equilibrium x* is not rational, f is written as f(x) - f(x*), so that the algebra
 * knows that it is zero there. */
static int rate_of(study *s, int function)
{
    int *slopes = TC_NEW(&s->balls.arena, int, s->domain.n);
    const int *at_rest = field_at(s, s->equilibrium);
    int rate = TC_ZERO;
    if (!slopes || !at_rest)
        return rate;
    tc_graph_partials(&s->graph, function, 0, s->domain.n, slopes);
    for (int i = 0; i < s->domain.n; i++)
        rate = tc_graph_binary(
            &s->graph, TC_OP_ADD, rate,
            tc_graph_binary(&s->graph, TC_OP_MULTIPLY, slopes[i], minus(s, s->f[i], at_rest[i])));
    return rate;
}

static bool has_no_witness(study *s, int function, int rate)
{
    if (find_witness(s, function, -1, 0))
        return conclude(s, TC_REGION_NEGATIVE);
    return !find_witness(s, rate, 1, 0) || conclude(s, TC_REGION_GROWS);
}

static bool is_positive(study *s, int function)
{
    int least = function_at(s, s->equilibrium);
    return (tc_exact_is_zero(&s->graph, least, s->domain.n, NULL) ||
            tc_prove_positive(&s->domain, least, NULL)) &&
           tc_prove_positive(&s->domain, minus(s, function, least), find_flat(s, function));
}

static void judge_lyapunov(study *s)
{
    int function = function_at(s, s->states);
    int rate = rate_of(s, function);
    int fall = minus(s, TC_ZERO, rate);
    if (!has_no_witness(s, function, rate) || !is_defined(s, function))
        return;
    tc_region_outcome outcome = TC_REGION_PROVED;
    if (!is_positive(s, function))
        outcome = TC_REGION_SIGN_OPEN;
    else if (!has_positive_factors(s, fall) &&
             !tc_prove_positive(&s->domain, fall, find_flat(s, fall)))
        outcome = TC_REGION_GROWTH_OPEN;
    if (outcome == TC_REGION_PROVED || has_no_witness(s, function, rate))
        conclude(s, outcome);
}

static tc_status run(void (*judge)(study *), const tc_region_request *request,
                     tc_region_result *result, tc_arena *arena)
{
    int n = request->model->states;
    *result = (tc_region_result){.points = {TC_NEW(arena, double, n), TC_NEW(arena, double, n)}};
    TC_TRY(tc_arena_status(arena));
    study s = {.request = request, .result = result};
    locale_t previous = tc_locale_enter();
    if (set_up(&s))
        judge(&s);
    tc_locale_leave(previous);
    tc_status status = s.balls.arena.failed ? TC_NO_MEMORY : s.graph.status;
    tc_balls_release(&s.balls);
    return status;
}

tc_status tc_prove_dulac(const tc_region_request *request, tc_region_result *result,
                         tc_arena *arena)
{
    return run(judge_dulac, request, result, arena);
}

tc_status tc_prove_lyapunov(const tc_region_request *request, tc_region_result *result,
                            tc_arena *arena)
{
    assert(request->state);
    return run(judge_lyapunov, request, result, arena);
}
