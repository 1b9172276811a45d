/* A multistart search: Newton's method from seeded points on every face x[j] = 0 that the flow
 * keeps, over many decades, and then round the equilibria that have turned up.
 * sweep/fast/multistart.c is a brief version of it, which tests/sweep/test_multistart.c holds to
 * it. */
#include "equilibrium/search.h"

#include "base/random.h"

enum { ALL_FACES_UP_TO = 10, MOST_STARTS = 120, FEWEST_STARTS = 3 };
static const double EFFORT = 1e7;     /* operations for one iteration from every start */
static const double NONLINEAR = 0.03; /* a relative change of the derivatives */
static const double SMALLEST_UNIT = 1e-15, UNIT_RATIO = 4;

typedef struct search {
    tc_steady *steady;
    tc_log_newton *log_newton;
    const double *parameters;
    tc_box box;
    tc_equilibria *found;
    tc_arena *arena;
    tc_random random;
    int states;
    bool *absent; /* the face */
    double *start, *x;
    double *units; /* by which the starts are scaled; NULL for 1 */
} search;

tc_box tc_box_new(int states, double lower, tc_arena *arena)
{
    tc_box box = {TC_NEW(arena, double, states), TC_NEW(arena, double, states)};
    for (int j = 0; !arena->failed && j < states; j++) {
        box.lower[j] = lower;
        box.upper[j] = INFINITY;
    }
    return box;
}

static void solve_from_start(search *s, bool balance_first)
{
    tc_vector_copy(s->states, s->start, s->x);
    if (balance_first && !tc_log_newton_solve(s->log_newton, s->parameters, s->x))
        return;
    if (tc_steady_solve(s->steady, s->parameters, s->x) == TC_OK)
        tc_equilibria_collect(s->steady, s->parameters, s->box, s->x, s->found, s->arena);
}

static double draw_component(search *s, int j, double decades, bool uniform)
{
    double lower = s->box.lower[j];
    double upper = s->box.upper[j];
    double x = s->units ? s->units[j] * pow(10, tc_random_uniform(&s->random, -0.3, 1.3))
                        : pow(10, tc_random_uniform(&s->random, -decades, decades));
    if (lower < 0 && (upper <= 0 || tc_random_uniform(&s->random, 0, 1) < 0.5))
        x = -x;
    if (isfinite(upper - lower) && (uniform || x < lower || x > upper))
        return tc_random_uniform(&s->random, lower, upper);
    return x;
}

static void draw_start(search *s, int attempt)
{
    static const double decades[] = {0.5, 2, 4, 1, 8, 3, 12};
    for (int j = 0; j < s->states; j++)
        s->start[j] = s->absent[j] ? 0 : draw_component(s, j, decades[attempt % 7], attempt % 2);
}

/* A model of many states gets the interior, the origin, and the faces that lack or have just one
 * state. */
static int count_faces(int n)
{
    return n <= ALL_FACES_UP_TO ? 1 << n : 2 + 2 * n;
}

/* Returns whether the flow keeps the face, and the box meets it. */
static bool select_face(search *s, int face)
{
    for (int j = 0; j < s->states; j++)
        s->absent[j] =
            s->states <= ALL_FACES_UP_TO ? face >> j & 1 : (j == face / 2 - 1) != face % 2;
    draw_start(s, 0);
    tc_steady_evaluate(s->steady, s->parameters, s->start);
    for (int j = 0; j < s->states; j++)
        if (s->absent[j] && (s->steady->f[j] != 0 || s->box.lower[j] > 0 || s->box.upper[j] < 0))
            return false;
    return true;
}

/* The starts that each of `groups` can afford. */
static int starts_for(const search *s, int groups)
{
    double n = s->states;
    double iteration = (n + 4) * s->steady->model->rhs.length + n * n * n / 10;
    return (int)tc_max(FEWEST_STARTS, tc_min(MOST_STARTS, EFFORT / (iteration * groups)));
}

/* Goes on past the allowance for as long as new equilibria keep turning up. */
static void search_face(search *s, int allowance)
{
    int present = 0;
    for (int j = 0; j < s->states; j++)
        present += !s->absent[j];
    double starts = tc_min(allowance, present == s->states ? INFINITY : 30.0 * present);
    for (int attempt = 0; attempt < starts; attempt++) {
        int known = s->found->count;
        draw_start(s, attempt);
        solve_from_start(s, attempt % 3 != 2);
        if (s->found->count > known)
            starts = tc_max(starts, tc_min(6.0 * attempt, 50.0 * allowance));
    }
}

static void search_faces(search *s)
{
    int faces = count_faces(s->states);
    int invariant = 0;
    for (int face = 0; face < faces; face++)
        invariant += select_face(s, face);
    for (int face = 0; face < faces; face++)
        if (select_face(s, face))
            search_face(s, starts_for(s, face == 0 ? 1 : invariant));
}

/* Whether the derivatives in state j are nearly those at the origin, `at_origin`, when it has this
 * size. Those that vanish there are compared with the other terms of their equation. */
static bool is_linear_up_to(search *s, int j, double size, const double *at_origin)
{
    const tc_steady *w = s->steady;
    s->start[j] = size;
    bool linear = isfinite(tc_steady_evaluate(s->steady, s->parameters, s->start));
    s->start[j] = 0;
    for (int i = 0; i < s->states; i++) {
        double change = w->jacobian[i + s->states * j] - at_origin[i + s->states * j];
        linear &= fabs(change) * size <= NONLINEAR * w->row_scale[i];
    }
    return linear;
}

/* The logarithmic Newton method crosses decades only where gains and losses balance with every
 * state non-zero, which they do not for a velocity. So states with both signs are searched again in
 * the model's own units: the size at which each first makes the equations nonlinear, or 0 if it
 * never does. */
static void search_in_own_units(search *s)
{
    int n = s->states;
    tc_vector_zero(n, s->start);
    tc_steady_evaluate(s->steady, s->parameters, s->start);
    double *at_origin = TC_COPY(s->arena, double, s->steady->jacobian, (n * n));
    s->units = TC_NEW(s->arena, double, n);
    if (s->arena->failed || !tc_vector_finite(n * n, at_origin))
        return;
    for (int j = 0; j < n; j++) {
        double size = SMALLEST_UNIT;
        while (size < 1 / SMALLEST_UNIT && is_linear_up_to(s, j, size, at_origin))
            size *= UNIT_RATIO;
        s->units[j] = size < 1 / SMALLEST_UNIT ? size : 0;
    }
    select_face(s, 0);
    search_face(s, starts_for(s, 1) / 2);
}

/* Equilibria come in clusters, which a start drawn from many decades seldom tells apart, and a
 * saddle with a small basin tends to lie between two others. */
static void search_neighbourhoods(search *s)
{
    int known = s->found->count;
    int starts = known ? (int)tc_max(starts_for(s, 2), starts_for(s, 2 * known) / 4.0 * known) : 0;
    for (int attempt = 0; attempt < starts; attempt++) {
        const double *centre = s->found->items[attempt % s->found->count].state;
        double spread = pow(10, tc_random_uniform(&s->random, -2, 0.8));
        const double *other =
            s->found->items[(int)tc_random_uniform(&s->random, 0, s->found->count)].state;
        double between = other != centre && spread > 0.5 ? tc_random_uniform(&s->random, 0, 1) : 0;
        for (int j = 0; j < s->states; j++)
            s->start[j] = between > 0
                              ? centre[j] + between * (other[j] - centre[j])
                              : centre[j] * exp(spread * tc_random_uniform(&s->random, -1, 1));
        solve_from_start(s, tc_random_uniform(&s->random, 0, 1) < 0.5);
    }
}

/* A large model cannot afford many starts, or the dense matrices of the methods above. Its starts
 * give every state one value, and follow the flow before Newton's method takes over. */
static void search_from_uniform_states(search *s)
{
    static const double levels[] = {1.03, 0.0107, 103};
    for (size_t k = 0; k < sizeof levels / sizeof *levels; k++) {
        for (int j = 0; j < s->states; j++)
            s->start[j] =
                tc_min(tc_max(s->box.lower[j] < 0 ? -levels[k] : levels[k], s->box.lower[j]),
                       s->box.upper[j]);
        solve_from_start(s, false);
        tc_arena scratch = {0};
        if (tc_steady_relax(s->steady, s->parameters, s->start, &scratch) == TC_OK)
            solve_from_start(s, false);
        s->arena->failed |= scratch.failed;
        tc_arena_release(&scratch);
    }
}

tc_status tc_equilibria_search(tc_steady *work, const double *parameters, tc_box box,
                               const double *hint, tc_equilibria *found, tc_arena *arena)
{
    int n = work->model->states;
    search s = {.steady = work,
                .log_newton =
                    tc_model_is_large(work->model) ? NULL : tc_log_newton_new(work->model, arena),
                .parameters = parameters,
                .box = box,
                .found = found,
                .arena = arena,
                .states = n,
                .absent = TC_NEW(arena, bool, n),
                .start = TC_NEW(arena, double, n),
                .x = TC_NEW(arena, double, n)};
    if (arena->failed)
        return TC_NO_MEMORY;
    solve_from_start(&s, false); /* the origin */
    const double *hints[] = {hint, work->model->initial};
    for (int k = 0; k < 2; k++) {
        for (int j = 0; hints[k] && j < n; j++)
            s.start[j] = isnan(hints[k][j]) ? 0 : hints[k][j];
        solve_from_start(&s, false);
    }
    if (tc_model_is_large(work->model)) {
        search_from_uniform_states(&s);
        return tc_arena_status(arena);
    }
    search_faces(&s);
    if (tc_least_component(n, box.lower) == -INFINITY)
        search_in_own_units(&s);
    for (int known = 0, round = 0; round < 4 && known < found->count; round++) {
        known = found->count;
        search_neighbourhoods(&s);
    }
    return tc_arena_status(arena);
}
