/* Damped Newton's method from many starts at once, one in each lane. In half of the lanes equation
 * j is deflated to f(j) / x(j) if a known equilibrium has x(j) = 0. The starts are drawn once,
 * round the equilibria at the base point.
 *
 * This is a brief form of tc_candidates_find (choice/candidates.c), which costs as much as
 * thousands of cells. tests/sweep/test_multistart.c compares the two on random parameters. */
#include "sweep/fast/multistart.h"

#include "base/random.h"
#include "choice/candidates.h"
#include "sweep/fast/batched_continuation.h"

/* A round is one start in each lane. The first two keep to feasible states, and a model with few
 * states needs only one of them. The last takes any signs, and is run only if they find nothing. */
enum { ROUNDS = 3, ITERATIONS = 24, FEW_STATES = 2 };
static const double DECADES[] = {0.3, 1, 0.6, 2, 4}; /* how far starts lie from a known size */
static const double SHARE_ABSENT = 0.4;              /* of the states, in a start on a face */
static const double LONGEST_STEP = 10;               /* in units of a state's size */
static const double RETREAT = 0.1;  /* what is left of a state that a step would make negative */
static const double PROGRESS = 0.9; /* a step that shrinks by less than this is damped */
static const double LEAST_DAMPING = 0.1; /* a lane that is damped more than this gives up */
static const double RECOVERY = 1.5;      /* the growth of the damping factor after a good step */
static const double VANISHED = 1e-8;     /* a step that leaves less than this part leads to zero */
static const double SOLVED = 1e-9;       /* a last step, as a part of the equations' terms */
static const double SAME = 1e-6;         /* a relative difference between two states */

/* How many different equilibria of one kind have turned up, as 0, 1 or more; and the first. */
typedef struct tally {
    int count;
    double *state;
} tally;

struct tc_multistart {
    const tc_plan *plan;
    tc_solver *solver;
    tc_batched_continuation *continuation; /* NULL until it is first needed */
    tc_lanes *starts;                      /* [round * states + state] */
    tc_lanes *deflated; /* in the odd lanes, the states that some known equilibrium lacks */
    double *sizes, *x;
    tally feasible, infeasible;
};

tc_multistart *tc_multistart_new(const tc_plan *plan, tc_solver *solver)
{
    tc_arena *arena = solver->arena;
    int n = plan->model->states;
    tc_multistart made = {.plan = plan,
                          .solver = solver,
                          .sizes = TC_NEW(arena, double, n),
                          .x = TC_NEW(arena, double, n),
                          .feasible.state = TC_NEW(arena, double, n),
                          .infeasible.state = TC_NEW(arena, double, n)};
    return arena->failed ? NULL : TC_COPY(arena, tc_multistart, &made, 1);
}

static bool is_bounded(const tc_multistart *m, int round, int state)
{
    return round < ROUNDS - 1 && tc_keeps_non_negative(m->solver->feasibility, state);
}

/* A state that is 0 in every known equilibrium takes its size from the equations. */
static void find_sizes(tc_multistart *m, const tc_equilibria *known)
{
    const tc_plan *plan = m->plan;
    tc_steady_evaluate(m->solver->steady, plan->base_parameters, plan->base_state);
    tc_steady_factor(m->solver->steady);
    for (int j = 0; j < plan->model->states; j++) {
        double size = fabs(plan->base_state[j]);
        for (int k = 0; k < known->count; k++)
            size = tc_max(size, fabs(known->items[k].state[j]));
        m->sizes[j] = size > 0 ? size : m->solver->steady->state_scale[j];
    }
}

/* An equilibrium that lacks a population draws in most starts, and would hide one that has it. */
static void choose_deflation(tc_multistart *m, const tc_equilibria *known)
{
    for (int j = 0; j < m->plan->model->states; j++)
        for (int k = 0; k < known->count; k++)
            for (int l = 1; known->items[k].state[j] == 0 && l < TC_LANES; l += 2)
                m->deflated[j].at[l] = 1;
}

/* The known equilibria are starts themselves. Of the other starts, a third lie on a face, where
 * some states are absent. Those in the remaining two thirds lie round a known equilibrium, or round
 * the point whose states have their typical sizes. */
static void draw_start(tc_multistart *m, const tc_equilibria *known, int number, tc_random *random)
{
    int n = m->plan->model->states;
    int round = number / TC_LANES;
    bool exact = number < known->count && number < TC_LANES / 2;
    const double *centre = exact             ? known->items[number].state
                           : number % 3 == 1 ? known->items[number / 3 % known->count].state
                                             : m->sizes;
    double decades = DECADES[number % (int)(sizeof DECADES / sizeof *DECADES)];
    double common = tc_random_uniform(random, -decades, decades);
    for (int j = 0; j < n; j++) {
        double x = centre[j] * pow(10, common + tc_random_uniform(random, -decades, decades) / 2);
        if (!is_bounded(m, round, j) && tc_random_uniform(random, 0, 1) < 0.5)
            x = -x;
        if (number % 3 == 0 && tc_random_uniform(random, 0, 1) < SHARE_ABSENT)
            x = 0;
        m->starts[round * n + j].at[number % TC_LANES] = exact ? centre[j] : x;
    }
}

static bool prepare(tc_multistart *m)
{
    const tc_plan *plan = m->plan;
    tc_arena *arena = m->solver->arena;
    tc_equilibria known;
    tc_random random = {0};
    m->starts = tc_lanes_new(ROUNDS * plan->model->states, arena);
    m->deflated = tc_lanes_new(plan->model->states, arena);
    if (arena->failed ||
        tc_candidates_find(m->solver, plan->base_parameters, &known, arena) != TC_OK)
        return false;
    tc_vector_copy(plan->model->states, plan->base_state, m->x);
    if (known.count == 0)
        known = (tc_equilibria){.items = &(tc_equilibrium){.state = m->x}, .count = 1};
    find_sizes(m, &known);
    choose_deflation(m, &known);
    for (int number = 0; number < ROUNDS * TC_LANES; number++)
        draw_start(m, &known, number, &random);
    m->continuation = tc_batched_continuation_new(plan, arena);
    return m->continuation;
}

/* Gives each lane's step in units of the states' sizes, and 0 where Newton's method has converged.
 * Equations that level off hold ever better as x runs away, so the step must be short in both
 * senses: `misfit` is its length in the scales of the equations. */
TC_WIDE static tc_lanes measure_steps(const tc_multistart *m, const tc_lanes *misfit)
{
    const tc_batched_continuation *c = m->continuation;
    tc_lanes length = {{0}};
    for (int j = 0; j < m->plan->model->states; j++) {
        const double *x = tc_batched_point(c)[j].at;
        const double *step = tc_batched_correction(c, j);
        TC_EACH_LANE (l)
            length.at[l] = tc_max_or_nan(length.at[l], fabs(step[l]) / (fabs(x[l]) + m->sizes[j]));
    }
    for (int l = 0; l < TC_LANES; l++)
        length.at[l] = misfit->at[l] <= SOLVED && length.at[l] <= SAME ? 0 : length.at[l];
    return length;
}

/* The part of its step that each lane takes. It is halved while the steps do not shrink, since
 * Newton's method tends to cycle across a sigmoid. */
static tc_lanes damp(const tc_lanes *length, tc_lanes *previous, tc_lanes *damping)
{
    tc_lanes parts;
    for (int l = 0; l < TC_LANES; l++) {
        bool shrinks = length->at[l] < PROGRESS * previous->at[l];
        damping->at[l] = shrinks ? tc_min(1, RECOVERY * damping->at[l]) : damping->at[l] / 2;
        bool goes_on = length->at[l] > 0 && damping->at[l] > LEAST_DAMPING;
        parts.at[l] = goes_on ? tc_min(damping->at[l], LONGEST_STEP / length->at[l]) : 0;
    }
    *previous = *length;
    return parts;
}

/* A step that would leave the feasible states stops on their boundary in the even lanes, which so
 * find the equilibria there, and short of it in the odd ones. Returns whether any lane moved. */
TC_WIDE static bool take_steps(tc_multistart *m, int round, const tc_lanes *parts)
{
    int moved = 0;
    for (int j = 0; j < m->plan->model->states; j++) {
        double *x = tc_batched_point(m->continuation)[j].at;
        const double *step = tc_batched_correction(m->continuation, j);
        double least = is_bounded(m, round, j) ? 0 : -INFINITY;
        for (int l = 0; l < TC_LANES; l++) {
            double next = x[l] + step[l] * parts->at[l];
            next = fabs(next) < VANISHED * fabs(x[l]) ? 0 : next;
            next = next < least ? l % 2 * RETREAT * x[l] : next;
            next = parts->at[l] > 0 ? next : x[l];
            moved += next != x[l];
            x[l] = next;
        }
    }
    return moved > 0;
}

static bool is_same(const tc_multistart *m, const double *a, const double *b)
{
    for (int j = 0; j < m->plan->model->states; j++)
        if (fabs(a[j] - b[j]) > SAME * fabs(a[j]) + SOLVED * m->sizes[j])
            return false;
    return true;
}

static void count_solution(tc_multistart *m, const double *parameters, int lane)
{
    int n = m->plan->model->states;
    for (int j = 0; j < n; j++)
        m->x[j] = tc_batched_point(m->continuation)[j].at[lane];
    if ((m->feasible.count > 0 && is_same(m, m->feasible.state, m->x)) ||
        (m->infeasible.count > 0 && is_same(m, m->infeasible.state, m->x)) ||
        tc_steady_solve(m->solver->steady, parameters, m->x) != TC_OK)
        return;
    tally *kind =
        tc_is_feasible(m->solver->feasibility, parameters, m->x) ? &m->feasible : &m->infeasible;
    if (kind->count == 0)
        tc_vector_copy(n, m->x, kind->state);
    kind->count += kind->count == 0 || !is_same(m, kind->state, m->x);
    tc_steady_factor(m->solver->steady);
    kind->count += m->solver->steady->singular; /* it may be one of a continuum */
}

static void run_round(tc_multistart *m, const double *parameters, int round)
{
    int n = m->plan->model->states;
    bool counted[TC_LANES] = {0};
    tc_lanes previous;
    tc_lanes damping;
    for (int l = 0; l < TC_LANES; l++) {
        previous.at[l] = INFINITY;
        damping.at[l] = 1;
    }
    memcpy(tc_batched_point(m->continuation), m->starts + round * n, (size_t)n * sizeof *m->starts);
    for (int k = 0; k < ITERATIONS; k++) {
        tc_lanes misfit = tc_batched_solve(m->continuation, m->deflated);
        tc_lanes length = measure_steps(m, &misfit);
        for (int l = 0; l < TC_LANES && m->feasible.count < 2; l++) {
            if (length.at[l] == 0 && !counted[l])
                count_solution(m, parameters, l);
            counted[l] = length.at[l] == 0;
        }
        tc_lanes parts = damp(&length, &previous, &damping);
        if (m->feasible.count > 1 || !take_steps(m, round, &parts))
            return;
    }
}

/* For a model that is too large for the lanes. */
static bool search_in_full(tc_multistart *m, const double *parameters, double *x)
{
    tc_arena scratch = {0};
    tc_equilibria found;
    bool only = tc_candidates_find(m->solver, parameters, &found, &scratch) == TC_OK &&
                found.count == 1 && !found.items[0].singular;
    if (only)
        tc_vector_copy(m->plan->model->states, found.items[0].state, x);
    m->solver->arena->failed |= scratch.failed;
    tc_arena_release(&scratch);
    return only;
}

bool tc_multistart_find_only(tc_multistart *m, const double *parameters, double *x)
{
    const tc_plan *plan = m->plan;
    if (!plan->in_lanes)
        return search_in_full(m, parameters, x);
    if (!m->continuation && !prepare(m))
        return false;
    for (int k = 0; k < plan->model->parameters; k++)
        for (int l = 0; plan->moves[k] && l < TC_LANES; l++)
            m->continuation->inputs[k].at[l] = parameters[k];
    m->feasible.count = m->infeasible.count = 0;
    run_round(m, parameters, 0);
    if (m->feasible.count < 2 && plan->model->states > FEW_STATES)
        run_round(m, parameters, 1);
    if (m->feasible.count == 0)
        run_round(m, parameters, ROUNDS - 1);
    const tally *best = m->feasible.count > 0 ? &m->feasible : &m->infeasible;
    if (best->count == 1)
        tc_vector_copy(plan->model->states, best->state, x);
    return best->count == 1;
}
