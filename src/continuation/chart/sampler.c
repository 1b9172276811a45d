/* An island that holds no sample still shows in the roots near it. With r = Re lambda as a function
 * of the place, Newton's method puts the boundary r = 0 at the distance |r| / |grad r|. Twice that
 * step goes to the summit of a paraboloid, and so into the island. */
#include "continuation/chart/sampler.h"

#include "choice/choice.h"

enum { MOST_FAILED_SEARCHES = 8, CLIMBING_STEPS = 12 };
static const double SEARCH_DEPTH = 0.3; /* how far left of the axis, in spacings of the roots */
static const double INFEASIBLE_EFFORT = 5e3; /* evaluations of Delta, at one infeasible state */

tc_status tc_sampler_init(tc_sampler *s, tc_solver *solver, const tc_window *window,
                          const double *base)
{
    const tc_model *model = solver->model;
    *s = (tc_sampler){
        .solver = solver,
        .window = window,
        .base = base,
        .base_is_feasible = tc_is_feasible(solver->feasibility, window->parameters, base),
        .parameters = TC_COPY(solver->arena, double, window->parameters, model->parameters),
        .previous = TC_COPY(solver->arena, double, window->parameters, model->parameters),
        .direction = TC_NEW(solver->arena, double, model->parameters),
        .tangent = TC_NEW(solver->arena, double, model->states),
        .state = TC_NEW(solver->arena, double, model->states),
        .pivots = TC_NEW(solver->arena, int, model->states)};
    for (int i = 0; !s->matrix && i < model->states; i++)
        if (model->left_sides[i] == TC_CONSTRAINT)
            s->matrix = TC_NEW(solver->arena, double, (model->states * model->states));
    return tc_arena_status(solver->arena);
}

double tc_place_value(const tc_window *window, tc_place place, int k)
{
    tc_scan range = window->ranges[k];
    return range.from + (k == 0 ? place.x : place.y) * (range.to - range.from);
}

static const double *set_place(const tc_sampler *s, tc_place place, double *parameters)
{
    for (int k = 0; k < 2; k++)
        parameters[s->window->ranges[k].parameter] = tc_place_value(s->window, place, k);
    return parameters;
}

/* Follows the equilibrium x from one place to another, which becomes that of s->parameters. */
static tc_status follow(tc_sampler *s, tc_place from, tc_place to, double *x)
{
    return tc_steady_follow(s->solver->steady, set_place(s, from, s->previous),
                            set_place(s, to, s->parameters), x, NULL);
}

/* A search is dear, so the equilibrium that the last one found is tried first. */
static tc_status find_another(tc_sampler *s, tc_place place, bool matters, double *x)
{
    if (s->anchor.state && !matters) {
        tc_vector_copy(s->solver->model->states, s->anchor.state, x);
        if (follow(s, s->anchor.place, place, x) == TC_OK &&
            tc_is_feasible(s->solver->feasibility, s->parameters, x) == s->anchor.feasible)
            return TC_OK;
    }
    if (!matters && s->failed_searches >= MOST_FAILED_SEARCHES)
        return TC_NO_CONVERGENCE;
    tc_arena arena = {0};
    tc_error error = {""};
    tc_context aside = {.arena = &arena, .error = &error};
    tc_status status = tc_guess_resolve(s->solver, tc_guess_at(s->base, s->window->parameters),
                                        s->parameters, x, &aside);
    s->failed_searches += status != TC_OK;
    status = arena.failed ? TC_NO_MEMORY : status;
    tc_arena_release(&arena);
    return status;
}

static tc_status count_roots(tc_sampler *s, tc_sample *sample)
{
    tc_spectrum *spectrum = s->solver->spectrum;
    tc_characteristic *delta = spectrum->delta;
    TC_TRY(tc_solver_load(s->solver, s->parameters, sample->state));
    sample->is_obstructed = tc_is_past_counting(spectrum, TC_CHART_GAP);
    if (sample->is_obstructed)
        return TC_UNCERTAIN;
    double depth = tc_min(SEARCH_DEPTH * tc_spectrum_spacing(spectrum), -delta->essential / 2);
    delta->most_evaluations =
        tc_sample_counts(s, sample) ? INFINITY : delta->evaluations + INFEASIBLE_EFFORT;
    tc_status status = tc_spectrum_find(spectrum, 0, -depth, &s->roots);
    delta->most_evaluations = INFINITY;
    if (status == TC_OK)
        sample->unstable = tc_roots_stability(&s->roots).unstable;
    return status;
}

tc_status tc_sampler_take(tc_sampler *s, tc_place place, bool matters, tc_sample *sample)
{
    tc_solver *solver = s->solver;
    double *x = TC_COPY(solver->arena, double, s->base, solver->model->states);
    *sample = (tc_sample){.place = place, .unstable = -1};
    if (!x)
        return TC_NO_MEMORY;
    tc_status status = tc_steady_follow(solver->steady, s->window->parameters,
                                        set_place(s, place, s->parameters), x, NULL);
    sample->switched = status == TC_NO_CONVERGENCE;
    if (sample->switched)
        status = find_another(s, place, matters, x);
    if (status == TC_OK) {
        sample->state = x;
        sample->feasible = tc_is_feasible(solver->feasibility, s->parameters, x);
        s->anchor = sample->switched ? *sample : s->anchor;
        status = count_roots(s, sample);
    }
    s->roots.count = status == TC_OK ? s->roots.count : 0;
    return status == TC_NO_MEMORY ? status : TC_OK;
}

tc_zone tc_sampler_zone(tc_sampler *s, tc_place place)
{
    tc_solver *solver = s->solver;
    int n = solver->model->states;
    tc_vector_copy(n, s->base, s->state);
    if (tc_steady_follow(solver->steady, s->window->parameters, set_place(s, place, s->parameters),
                         s->state, NULL) != TC_OK)
        return solver->model->has_corners ? TC_ZONE_UNDEFINED : TC_ZONE_UNKNOWN;
    if (tc_solver_load(solver, s->parameters, s->state) != TC_OK)
        return TC_ZONE_UNDEFINED;
    bool is_singular = s->matrix && solver->spectrum->delta->essential == INFINITY;
    if (!is_singular && tc_is_past_counting(solver->spectrum, TC_CHART_GAP))
        return TC_ZONE_OBSTRUCTED;
    if (!s->matrix)
        return TC_ZONE_USUAL;
    tc_constraint_matrix(solver->system, s->matrix);
    tc_lu_factor(n, s->matrix, s->pivots);
    return tc_lu_sign(n, s->matrix, s->pivots) < 0 ? TC_ZONE_INVERTED : TC_ZONE_USUAL;
}

/* Corrects the roots at the equilibrium x of s->parameters, and sets the gradients of their real
 * parts. Those of a root that is lost are NaN. */
static void find_gradients(tc_sampler *s, const double *x, tc_root *roots, int count,
                           tc_place *gradients)
{
    tc_solver *solver = s->solver;
    for (int k = 0; k < 2; k++) {
        tc_scan range = s->window->ranges[k];
        s->direction[range.parameter] = range.to - range.from;
        bool loaded = tc_linearize_along(solver->steady, s->parameters, x, s->direction, s->tangent,
                                         solver->system) == TC_OK;
        s->direction[range.parameter] = 0;
        if (loaded)
            tc_spectrum_load(solver->spectrum, solver->system);
        for (int j = 0; j < count; j++) {
            bool found =
                loaded && tc_root_polish(solver->spectrum->delta, INFINITY, &roots[j]) == TC_OK;
            *(k == 0 ? &gradients[j].x : &gradients[j].y) = found ? creal(roots[j].rate) : NAN;
        }
    }
}

static double distance_to_axis(const tc_root *root, tc_place gradient)
{
    return tc_root_side(root) == 0 ? INFINITY
                                   : fabs(creal(root->value)) / hypot(gradient.x, gradient.y);
}

/* Moves the place, and x with it. Returns whether the root has crossed the axis. */
static bool climb(tc_sampler *s, tc_root root, tc_place gradient, double reach, tc_place *place,
                  double *x)
{
    int side = tc_root_side(&root);
    for (int k = 0; k < CLIMBING_STEPS; k++) {
        double step = -side * 2 * tc_min(distance_to_axis(&root, gradient), reach) /
                      hypot(gradient.x, gradient.y);
        tc_place next = {place->x + step * gradient.x, place->y + step * gradient.y};
        if (!(next.x > 0 && next.x < 1 && next.y > 0 && next.y < 1) ||
            follow(s, *place, next, x) != TC_OK)
            return false;
        *place = next;
        find_gradients(s, x, &root, 1, &gradient);
        if (tc_root_side(&root) == -side)
            return true;
    }
    return false;
}

tc_status tc_sampler_seek_island(tc_sampler *s, const tc_sample *sample, double reach, bool *found,
                                 tc_place *beyond)
{
    *found = false;
    if (!tc_sample_counts(s, sample) || s->roots.count == 0 || !(reach > 0))
        return TC_OK;
    int n = s->solver->model->states;
    TC_ARENA_ON_STACK(arena, 4096);
    tc_root *roots = TC_COPY(&arena, tc_root, s->roots.items, s->roots.count);
    tc_place *gradients = TC_NEW(&arena, tc_place, s->roots.count);
    double *x = TC_NEW(&arena, double, n);
    tc_status status = tc_arena_status(&arena);
    if (status == TC_OK)
        find_gradients(s, sample->state, roots, s->roots.count, gradients);
    for (int k = 0; status == TC_OK && !*found && k < s->roots.count; k++) {
        *beyond = sample->place;
        tc_vector_copy(n, sample->state, x);
        *found = distance_to_axis(&roots[k], gradients[k]) < reach &&
                 climb(s, roots[k], gradients[k], reach, beyond, x);
    }
    tc_arena_release(&arena);
    return status;
}
