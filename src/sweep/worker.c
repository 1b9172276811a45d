/* Sets that differ only in their delays form a group, which shares an equilibrium and the
 * polynomials of its characteristic function. The work goes in passes. Each gathers the groups that
 * the next sets need, one to a lane, solves them together, and then answers those sets. */
#include "sweep/worker.h"

#include <assert.h>

#include "sweep/fast/batched_normal_form.h"
#include "sweep/fast/fast_cell.h"
#include "sweep/fast/interpolated_scan.h"
#include "sweep/fast/multistart.h"
#include "sweep/general.h"

enum { GROUP_MEMORY = 4 << 20 /* bytes for each thread */, LONGEST_PASS = 1024 /* sets */ };

typedef struct group {
    long key, pass; /* which sets it serves, and when it was last wanted */
    tc_outcome outcome;
    bool infeasible, switched, fast;
    bool inside; /* the scanned parameter is still at the base point, not at the start */
    double *parameters, *state;
    tc_quasi_coefficients *coefficients;
} group;

/* A cell that waits for its normal form. */
typedef struct hopf_point {
    tc_cell *cell;
    double *parameters, *state;
} hopf_point;

struct tc_worker {
    const tc_plan *plan;
    tc_general general;
    tc_fast_cell fast_cell;
    tc_multistart *search;
    tc_batched_continuation *continuation; /* NULL if the model is too large for the lanes */
    tc_lane_tape expansion;
    tc_interpolated_scan interpolated; /* all zero unless can_interpolate_scan */
    double *parameters;
    double *derived_work;

    tc_batched_normal_form *normal_form; /* NULL unless it is needed, and the model suits it */
    hopf_point waiting[TC_LANES];
    int waiting_count;

    group *groups;
    long group_count, pass;
    group *unsolved[TC_LANES];
    int unsolved_count;
    group *wanted[LONGEST_PASS]; /* by each set of the pass */
};

/* Only a key that comes round again is worth keeping for longer than a pass. */
static long count_groups(const tc_plan *plan)
{
    const tc_model *model = plan->model;
    long numbers = model->parameters + 4L * model->states + 2L * plan->expansion.tape.output_count +
                   8L * plan->expansion.polynomials + 32L * (plan->expansion.factors + 1);
    bool recurs = plan->sets.run * plan->sets.period < plan->sets.count;
    bool fits = plan->sets.period * numbers * (long)sizeof(double) <= GROUP_MEMORY;
    return recurs && fits ? plan->sets.period : TC_LANES;
}

/* A scan with no end goes on to the first loss if it moves the equilibrium. If not, it ends where
 * only the general solver can tell. */
static bool can_interpolate_scan(const tc_plan *plan)
{
    return plan->expansion.polynomials > 0 && tc_map_quantity_needs_scan(plan->quantity) &&
           (!isnan(plan->scan.to) || tc_plan_scan_moves(plan));
}

static void prepare_normal_forms(tc_worker *w, tc_arena *arena)
{
    const tc_model *model = w->plan->model;
    w->normal_form = tc_batched_normal_form_new(model, arena);
    for (int l = 0; l < TC_LANES; l++)
        w->waiting[l] = (hopf_point){.parameters = TC_NEW(arena, double, model->parameters),
                                     .state = TC_NEW(arena, double, model->states)};
}

tc_worker *tc_worker_new(const tc_plan *plan, tc_arena *arena)
{
    const tc_model *model = plan->model;
    tc_worker *w = TC_NEW(arena, tc_worker, 1);
    if (!w)
        return NULL;
    w->plan = plan;
    w->general = tc_general_new(plan, arena);
    if (arena->failed)
        return NULL;
    w->fast_cell = tc_fast_cell_new(plan, arena);
    w->search = tc_multistart_new(plan, w->general.solver);
    w->continuation = plan->in_lanes ? tc_batched_continuation_new(plan, arena) : NULL;
    w->expansion = tc_lane_tape_new(&plan->expansion.tape, arena);
    w->parameters = TC_COPY(arena, double, plan->parameters, model->parameters);
    if (plan->quantity == TC_L1 && plan->expansion.factors > 0)
        prepare_normal_forms(w, arena);
    w->derived_work = plan->derived ? tc_derived_work(plan->derived, arena) : NULL;
    if (w->continuation && can_interpolate_scan(plan))
        w->interpolated =
            tc_interpolated_scan_new(w->continuation, &w->expansion, w->general.solver, arena);
    w->group_count = count_groups(plan);
    w->groups = TC_NEW(arena, group, w->group_count);
    for (long k = 0; !arena->failed && k < w->group_count; k++)
        w->groups[k] =
            (group){.key = -1,
                    .parameters = TC_COPY(arena, double, plan->parameters, model->parameters),
                    .state = TC_NEW(arena, double, model->states),
                    .coefficients = tc_quasi_coefficients_new(plan, arena)};
    return arena->failed ? NULL : w;
}

/* Returns how many sets, at most `most`, the pass takes in. */
static long gather(tc_worker *w, long first, long most)
{
    const tc_sets *sets = &w->plan->sets;
    long key = first / sets->run % sets->period;
    long left_in_run = sets->run - first % sets->run;
    group *g = w->groups + key % w->group_count;
    w->pass++;
    w->unsolved_count = 0;
    for (long k = 0; k < most; k++) {
        if (g->key != key) {
            if (w->unsolved_count == TC_LANES || g->pass == w->pass)
                return k;
            g->key = key;
            g->outcome =
                sets->read(sets->source, first + k, g->parameters) ? TC_CELL_OK : TC_CELL_BAD_ROW;
            if (g->outcome == TC_CELL_OK)
                w->unsolved[w->unsolved_count++] = g;
        }
        g->pass = w->pass;
        w->wanted[k] = g;
        if (--left_in_run == 0) {
            left_in_run = sets->run;
            key = key + 1 < sets->period ? key + 1 : 0;
            g = key > 0 && g + 1 < w->groups + w->group_count ? g + 1 : w->groups;
        }
    }
    return most;
}

static void set_scanned(tc_worker *w, const double *parameters)
{
    int scanned = w->plan->scan.parameter;
    for (int l = 0; l < w->unsolved_count; l++)
        w->unsolved[l]->parameters[scanned] = parameters[scanned];
}

static void set_targets(tc_worker *w)
{
    const tc_plan *plan = w->plan;
    for (int k = 0; k < plan->model->parameters; k++)
        for (int l = 0; plan->moves[k] && l < TC_LANES; l++)
            w->continuation->targets[k].at[l] =
                w->unsolved[l < w->unsolved_count ? l : 0]->parameters[k];
}

/* Hands the lanes an equilibrium that they did not reach themselves. */
static void write_lane(tc_worker *w, const group *g, int lane)
{
    tc_batched_continuation *c = w->continuation;
    for (int j = 0; j < w->plan->model->states; j++)
        tc_batched_point(c)[j].at[lane] = c->state[j].at[lane] = g->state[j];
    c->paths[lane] = TC_PATH_COMPLETE;
}

static void find_equilibrium(tc_worker *w, group *g, int lane)
{
    tc_path_status path = w->continuation ? w->continuation->paths[lane] : TC_PATH_FAILED;
    bool reached =
        path == TC_PATH_COMPLETE ||
        (path == TC_PATH_FAILED && tc_general_follow(&w->general, g->parameters, g->state));
    g->fast = path != TC_PATH_FAILED;
    g->switched = !reached && w->plan->may_switch &&
                  tc_multistart_find_only(w->search, g->parameters, g->state);
    if (!reached && !g->switched)
        g->outcome = TC_CELL_NO_EQUILIBRIUM;
    else if (path == TC_PATH_COMPLETE)
        tc_batched_state(w->continuation, lane, g->state);
    else if (w->continuation)
        write_lane(w, g, lane);
    g->infeasible =
        g->outcome == TC_CELL_OK && !tc_general_is_feasible(&w->general, g->parameters, g->state);
}

static void continue_to_start_of_scan(tc_worker *w)
{
    set_scanned(w, w->plan->parameters);
    if (w->continuation) {
        set_targets(w);
        tc_batched_follow_on(w->continuation);
    }
    for (int l = 0; l < w->unsolved_count; l++) {
        group *g = w->unsolved[l];
        g->inside = !w->continuation || w->continuation->paths[l] != TC_PATH_COMPLETE;
        if (!g->inside)
            tc_batched_state(w->continuation, l, g->state);
    }
}

/* As in a single run, the equilibrium is settled before the scanned parameter moves. */
static void solve_groups(tc_worker *w)
{
    const tc_plan *plan = w->plan;
    if (tc_plan_scan_moves(plan))
        set_scanned(w, plan->base_parameters);
    if (w->continuation) {
        set_targets(w);
        tc_batched_follow(w->continuation, plan->base_parameters, plan->base_state,
                          w->unsolved_count);
    }
    for (int l = 0; l < w->unsolved_count; l++)
        find_equilibrium(w, w->unsolved[l], l);
    if (tc_plan_scan_moves(plan))
        continue_to_start_of_scan(w);
    if (!w->continuation || w->plan->expansion.polynomials == 0)
        return;
    tc_lane_tape_run(&w->expansion, 1, w->continuation->inputs);
    tc_lane_tape_measure(&w->expansion, w->expansion.tape->output_count);
    for (int l = 0; l < w->unsolved_count; l++)
        if (w->unsolved[l]->outcome == TC_CELL_OK)
            tc_quasi_coefficients_read(w->unsolved[l]->coefficients, w->plan, &w->expansion, l);
}

/* Queues the cell for add_normal_forms. False if its equilibrium cannot be followed to the
 * crossing.
 */
static bool await_normal_form(tc_worker *w, const group *g, const double *parameters, tc_cell *cell)
{
    const tc_plan *plan = w->plan;
    hopf_point *point = &w->waiting[w->waiting_count];
    point->cell = cell;
    tc_vector_copy(plan->model->parameters, parameters, point->parameters);
    tc_vector_copy(plan->model->states, g->state, point->state);
    point->parameters[plan->scan.parameter] = cell->value;
    if (tc_plan_scan_moves(plan) &&
        tc_steady_follow(w->general.solver->steady, parameters, point->parameters, point->state,
                         NULL) != TC_OK)
        return false;
    if (w->normal_form)
        tc_batched_normal_form_set(w->normal_form, w->waiting_count, point->parameters,
                                   point->state, cell->omega);
    w->waiting_count++;
    return true;
}

static void add_normal_forms(tc_worker *w)
{
    tc_lanes l1 = w->normal_form ? tc_batched_l1(w->normal_form) : (tc_lanes){{0}};
    for (int l = 0; l < w->waiting_count; l++) {
        const hopf_point *point = &w->waiting[l];
        tc_normal_form form = {.l1 = l1.at[l],
                               .criticality = l1.at[l] < 0 ? TC_SUPERCRITICAL : TC_SUBCRITICAL};
        if (!w->normal_form || isnan(form.l1))
            form = tc_normal_form_at(w->general.critical->normal, point->parameters, point->state,
                                     point->cell->omega, 0, 0);
        point->cell->l1 = form.l1;
        point->cell->criticality = form.criticality;
    }
    w->waiting_count = 0;
}

static bool answer_by_fast_path(tc_worker *w, const group *g, const double *parameters,
                                tc_cell *cell)
{
    tc_fast_cell *work = &w->fast_cell;
    if (w->plan->expansion.polynomials == 0)
        return false;
    bool found = tc_fast_cell_answer(work, g->coefficients, parameters, cell) ||
                 (w->interpolated.continuation && work->delays_valid &&
                  tc_interpolated_scan_answer(&w->interpolated, parameters, g->state, work->delays,
                                              work->rates, cell));
    bool needs_form = found && w->plan->quantity == TC_L1 && cell->omega > 0 && !cell->multiple;
    return needs_form ? await_normal_form(w, g, parameters, cell) : found;
}

static bool needs_equilibrium(const tc_plan *plan)
{
    return !plan->derived || plan->derived->reads_states;
}

/* x is NULL for a quantity that reads no state. */
static tc_cell derived_cell(tc_worker *w, const double *parameters, const double *x)
{
    double value = tc_derived_value(w->plan->derived, parameters, x, w->derived_work);
    tc_cell cell = tc_cell_without_value(isfinite(value) ? TC_CELL_OK : TC_CELL_UNDEFINED);
    cell.value = isfinite(value) ? value + 0.0 : NAN;
    cell.stateless = !x;
    return cell;
}

static void answer(tc_worker *w, const group *g, long index, tc_cell *cell)
{
    const tc_sets *sets = &w->plan->sets;
    const double *parameters = g->parameters;
    bool scan_moves = tc_plan_scan_moves(w->plan);
    if (sets->period < sets->count) {
        sets->read(sets->source, index, w->parameters);
        parameters = w->parameters;
    }
    if (g->outcome == TC_CELL_NO_EQUILIBRIUM && scan_moves) {
        *cell = tc_general_answer_from_elsewhere(&w->general, parameters);
        return;
    }
    if (g->outcome != TC_CELL_OK) {
        *cell = tc_cell_without_value(g->outcome);
        cell->fast = g->fast;
        return;
    }
    if (w->plan->derived) {
        *cell = derived_cell(w, parameters, needs_equilibrium(w->plan) ? g->state : NULL);
        cell->fast = g->fast || cell->stateless;
    } else if (!g->inside && answer_by_fast_path(w, g, parameters, cell)) {
        cell->fast = g->fast;
    } else {
        *cell = tc_general_answer(&w->general, parameters, g->state, g->inside);
    }
    cell->switched = g->switched && tc_cell_has_equilibrium(cell);
    if (!scan_moves)
        cell->infeasible = g->infeasible;
}

tc_status tc_worker_run(tc_worker *w, long first, long count, tc_cell *cells)
{
    assert(first >= 0 && first + count <= w->plan->sets.count);
    for (long done = 0; done < count;) {
        long taken =
            gather(w, first + done, count - done < LONGEST_PASS ? count - done : LONGEST_PASS);
        if (w->unsolved_count > 0 && needs_equilibrium(w->plan))
            solve_groups(w);
        for (long k = 0; k < taken; k++, done++) {
            answer(w, w->wanted[k], first + done, &cells[done]);
            if (w->waiting_count == TC_LANES || (w->waiting_count > 0 && done + 1 == count))
                add_normal_forms(w);
        }
    }
    return tc_arena_status(w->general.solver->arena);
}
