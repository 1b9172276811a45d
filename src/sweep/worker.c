/* Sets that differ only in their delays share a site: an equilibrium, with its characteristic
 * function. The work goes in waves. Each gathers the sites that the next sets lack, one to a lane,
 * solves them together, and then answers those sets. */
#include "sweep/worker.h"

#include "sweep/fast/fast_cell.h"
#include "sweep/fast/interpolated_scan.h"
#include "sweep/fast/multistart.h"
#include "sweep/general.h"

enum { SITE_MEMORY = 4 << 20, LONGEST_WAVE = 1024 };

typedef struct site {
    long key, wave; /* which sets it serves, and when it was last wanted */
    tc_outcome outcome;
    bool infeasible, switched, tuned;
    bool inside; /* the state is at the anchor's value of the scanned parameter, not at the start */
    double *parameters, *state;
    tc_reduced reduced;
} site;

struct tc_worker {
    const tc_plan *plan;
    tc_general general;
    tc_fast_cell tuned;
    tc_multistart *search;
    tc_carrier *carrier; /* NULL if the plan has no use for lanes */
    tc_lane_tape expansion;
    tc_interpolated_scan course; /* with no carrier if the plan has no use for it */
    double *parameters, *state;

    site *sites;
    long site_count, wave;
    site *fresh[TC_LANES];
    int fresh_count;
    site *wanted[LONGEST_WAVE]; /* by each set of the wave */
};

/* Only a key that comes round again is worth keeping for longer than a wave. */
static long count_sites(const tc_plan *plan)
{
    const tc_model *model = plan->model;
    long numbers =
        model->parameters + (model->states + 4L) * (4 + 2 * plan->expansion.polynomials) + 32;
    bool recurs = plan->sets.run * plan->sets.period < plan->sets.count;
    bool fits = plan->sets.period * numbers * (long)sizeof(double) <= SITE_MEMORY;
    return recurs && fits ? plan->sets.period : TC_LANES;
}

/* A scan with no end goes on to the first loss if it moves the equilibrium. If not, it ends where
 * only the general solver can tell. */
static bool has_use_for_course(const tc_plan *plan)
{
    return plan->expansion.polynomials > 0 && tc_quantity_needs_scan(plan->quantity) &&
           (!isnan(plan->scan.to) || tc_plan_scan_moves(plan));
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
    w->tuned = tc_fast_cell_new(plan, arena);
    w->search = tc_multistart_new(plan, w->general.solver);
    w->carrier = plan->in_lanes ? tc_carrier_new(plan, arena) : NULL;
    w->expansion = tc_lane_tape_new(&plan->expansion.tape, arena);
    w->parameters = TC_COPY(arena, double, plan->parameters, model->parameters);
    w->state = TC_NEW(arena, double, model->states);
    if (w->carrier && has_use_for_course(plan))
        w->course = tc_interpolated_scan_new(w->carrier, &w->expansion,
                                             w->general.solver->feasibility, arena);
    w->site_count = count_sites(plan);
    w->sites = TC_NEW(arena, site, w->site_count);
    for (long k = 0; !arena->failed && k < w->site_count; k++)
        w->sites[k] =
            (site){.key = -1,
                   .parameters = TC_COPY(arena, double, plan->parameters, model->parameters),
                   .state = TC_NEW(arena, double, model->states),
                   .reduced = tc_reduced_new(plan, arena)};
    return arena->failed ? NULL : w;
}

/* Returns how many sets, at most `most`, the wave takes in. */
static long gather(tc_worker *w, long first, long most)
{
    const tc_sets *sets = &w->plan->sets;
    long key = first / sets->run % sets->period;
    long left_in_run = sets->run - first % sets->run;
    site *s = w->sites + key % w->site_count;
    w->wave++;
    w->fresh_count = 0;
    for (long k = 0; k < most; k++) {
        if (s->key != key) {
            if (w->fresh_count == TC_LANES || s->wave == w->wave)
                return k;
            s->key = key;
            s->outcome =
                sets->read(sets->source, first + k, s->parameters) ? TC_CELL_OK : TC_CELL_BAD_ROW;
            if (s->outcome == TC_CELL_OK)
                w->fresh[w->fresh_count++] = s;
        }
        s->wave = w->wave;
        w->wanted[k] = s;
        if (--left_in_run == 0) {
            left_in_run = sets->run;
            key = key + 1 < sets->period ? key + 1 : 0;
            s = key > 0 && s + 1 < w->sites + w->site_count ? s + 1 : w->sites;
        }
    }
    return most;
}

static void set_scanned(tc_worker *w, const double *parameters)
{
    int scanned = w->plan->scan.parameter;
    for (int l = 0; l < w->fresh_count; l++)
        w->fresh[l]->parameters[scanned] = parameters[scanned];
}

static void aim_at_sites(tc_worker *w)
{
    const tc_plan *plan = w->plan;
    for (int k = 0; k < plan->model->parameters; k++)
        for (int l = 0; plan->moves[k] && l < TC_LANES; l++)
            w->carrier->targets[k].at[l] = w->fresh[l < w->fresh_count ? l : 0]->parameters[k];
}

static void read_lane(tc_worker *w, site *s, int lane)
{
    for (int j = 0; j < w->plan->model->states; j++)
        s->state[j] = w->carrier->state[j].at[lane];
}

/* Hands the lanes an equilibrium that they did not reach themselves. */
static void write_lane(tc_worker *w, const site *s, int lane)
{
    tc_carrier *c = w->carrier;
    for (int j = 0; j < w->plan->model->states; j++)
        tc_carrier_point(c)[j].at[lane] = c->state[j].at[lane] = s->state[j];
    c->journeys[lane] = TC_ARRIVED;
}

static void find_equilibrium(tc_worker *w, site *s, int lane)
{
    tc_journey journey = w->carrier ? w->carrier->journeys[lane] : TC_GAVE_UP;
    bool reached =
        journey == TC_ARRIVED ||
        (journey == TC_GAVE_UP && tc_general_follow(&w->general, s->parameters, s->state));
    s->tuned = journey != TC_GAVE_UP;
    s->switched = !reached && w->plan->may_switch &&
                  tc_multistart_find_only(w->search, s->parameters, s->state);
    if (!reached && !s->switched)
        s->outcome = TC_CELL_NO_EQUILIBRIUM;
    else if (journey == TC_ARRIVED)
        read_lane(w, s, lane);
    else if (w->carrier)
        write_lane(w, s, lane);
    s->infeasible =
        s->outcome == TC_CELL_OK && !tc_general_is_feasible(&w->general, s->parameters, s->state);
}

static void carry_to_start_of_scan(tc_worker *w)
{
    set_scanned(w, w->plan->parameters);
    if (w->carrier) {
        aim_at_sites(w);
        tc_carry_on(w->carrier);
    }
    for (int l = 0; l < w->fresh_count; l++) {
        site *s = w->fresh[l];
        s->inside = !w->carrier || w->carrier->journeys[l] != TC_ARRIVED;
        if (!s->inside)
            read_lane(w, s, l);
    }
}

/* As in a single run, the equilibrium is settled before the scanned parameter moves. */
static void solve_fresh_sites(tc_worker *w)
{
    const tc_plan *plan = w->plan;
    if (tc_plan_scan_moves(plan))
        set_scanned(w, plan->anchor_parameters);
    if (w->carrier) {
        aim_at_sites(w);
        tc_carry(w->carrier, plan->anchor_parameters, plan->anchor, w->fresh_count);
    }
    for (int l = 0; l < w->fresh_count; l++)
        find_equilibrium(w, w->fresh[l], l);
    if (tc_plan_scan_moves(plan))
        carry_to_start_of_scan(w);
    if (!w->carrier || w->plan->expansion.polynomials == 0)
        return;
    tc_lane_tape_run(&w->expansion, 1, w->carrier->inputs);
    tc_lane_tape_measure(&w->expansion, w->expansion.tape->output_count);
    for (int l = 0; l < w->fresh_count; l++)
        if (w->fresh[l]->outcome == TC_CELL_OK)
            tc_reduced_read(&w->fresh[l]->reduced, w->plan, &w->expansion, l);
}

static bool add_normal_form(tc_worker *w, const site *s, const double *parameters, tc_cell *cell)
{
    const tc_plan *plan = w->plan;
    double *there = w->general.critical->parameters;
    tc_vector_copy(plan->model->parameters, parameters, there);
    tc_vector_copy(plan->model->states, s->state, w->state);
    there[plan->scan.parameter] = cell->value;
    if (plan->moves[plan->scan.parameter] &&
        tc_steady_follow(w->general.solver->steady, parameters, there, w->state, NULL) != TC_OK)
        return false;
    tc_normal_form form =
        tc_normal_form_at(w->general.critical->normal, there, w->state, cell->omega, 0);
    cell->l1 = form.l1;
    cell->criticality = form.criticality;
    return true;
}

static bool take_shortcut(tc_worker *w, const site *s, const double *parameters, tc_cell *cell)
{
    tc_fast_cell *t = &w->tuned;
    if (!w->plan->model->discrete)
        return false;
    bool found =
        tc_fast_cell_answer(t, &s->reduced, parameters, cell) ||
        (w->course.carrier && t->delays_valid &&
         tc_interpolated_scan_answer(&w->course, parameters, s->state, t->delays, t->rates, cell));
    bool needs_form = found && w->plan->quantity == TC_L1 && cell->omega > 0;
    return needs_form ? add_normal_form(w, s, parameters, cell) : found;
}

static void answer(tc_worker *w, const site *s, long index, tc_cell *cell)
{
    const tc_sets *sets = &w->plan->sets;
    const double *parameters = s->parameters;
    bool scan_moves = tc_plan_scan_moves(w->plan);
    if (sets->period < sets->count) {
        sets->read(sets->source, index, w->parameters);
        parameters = w->parameters;
    }
    if (s->outcome == TC_CELL_NO_EQUILIBRIUM && scan_moves) {
        *cell = tc_general_answer_from_elsewhere(&w->general, parameters);
        return;
    }
    if (s->outcome != TC_CELL_OK) {
        *cell = tc_cell_without_value(s->outcome);
        cell->tuned = s->tuned;
        return;
    }
    if (s->inside)
        *cell = tc_general_answer_from_inside(&w->general, parameters, s->state);
    else if (take_shortcut(w, s, parameters, cell))
        cell->tuned = s->tuned;
    else
        *cell = tc_general_answer(&w->general, parameters, s->state);
    cell->switched = s->switched && tc_cell_has_equilibrium(cell);
    if (!scan_moves)
        cell->infeasible = s->infeasible;
}

tc_status tc_worker_run(tc_worker *w, long first, long count, tc_cell *cells)
{
    for (long done = 0; done < count;) {
        long wave =
            gather(w, first + done, count - done < LONGEST_WAVE ? count - done : LONGEST_WAVE);
        if (w->fresh_count > 0)
            solve_fresh_sites(w);
        for (long k = 0; k < wave; k++, done++)
            answer(w, w->wanted[k], first + done, &cells[done]);
    }
    return tc_arena_status(w->general.solver->arena);
}
