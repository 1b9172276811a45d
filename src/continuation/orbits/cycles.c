/* Records orbits, and locates the special ones as zeros of test functions along a step. A fold
 * of cycles is a zero of the parameter's entry of the tangent. A period doubling, a torus point
 * or a branch point is a zero of |mu| - 1, where the multiplier mu is then -1, complex or 1. */
#include "continuation/orbits/family.h"

enum { FEWEST_SAMPLES = 400 };

/* Tolerances at a special orbit. */
static const double ON_CIRCLE = 1.01;       /* the largest modulus of the multiplier that crosses */
static const double REAL_MULTIPLIER = 1e-6; /* its largest imaginary part, if it is real */
static const double SIGNIFICANT = 100;      /* a slope of the parameter, in errors of the orbit */
static const double LEAST_ERROR = 1e-9;

static const double ABSENT = 1e-13; /* a state, over its scale */

tc_status tc_family_multipliers(tc_family *f, const tc_point *point, tc_multipliers *found)
{
    return tc_floquet(&f->orbit, point->u, f->options.multipliers, found);
}

/* Rounding errors must not make an absent species negative. */
static double extreme_state(const tc_family *f, int j, double y)
{
    tc_coordinates coordinates = f->orbit.coordinates;
    if (!coordinates.logarithmic[j] && fabs(y) < ABSENT * coordinates.scale[j])
        return 0;
    return tc_coordinates_state(coordinates, j, y);
}

static tc_orbit *describe(tc_family *f, const double *u, const tc_multipliers *found)
{
    tc_arena *arena = f->context->arena;
    int n = f->continuer.model->states;
    tc_orbit made = {.period = u[f->orbit.period],
                     .error = f->error,
                     .min = TC_NEW(arena, double, n),
                     .max = TC_NEW(arena, double, n),
                     .multipliers = TC_COPY(arena, tc_complex, found->all, found->count),
                     .multiplier_count = found->count,
                     .trivial_error = found->trivial_error,
                     .multiplier_floor = found->floor,
                     .angle = NAN,
                     .intervals = f->orbit.mesh.intervals};
    if (arena->failed)
        return NULL;
    for (int j = 0; j < n; j++) {
        tc_mesh_extremes(&f->orbit.mesh, u + f->orbit.profile, j, &made.min[j], &made.max[j]);
        made.min[j] = extreme_state(f, j, made.min[j]);
        made.max[j] = extreme_state(f, j, made.max[j]);
    }
    return TC_COPY(arena, tc_orbit, &made, 1);
}

/* The same number of samples from each interval, so that they crowd where the orbit is fast. */
static void add_profile(tc_family *f, const double *u, tc_orbit *orbit)
{
    const tc_mesh *mesh = &f->orbit.mesh;
    int n = f->continuer.model->states;
    int each = mesh->basis.degree + FEWEST_SAMPLES / mesh->intervals;
    orbit->samples = each * mesh->intervals + 1;
    double *row = orbit->profile = TC_NEW(f->context->arena, double, orbit->samples *(n + 1));
    for (int k = 0; row && k < orbit->samples; k++) {
        double time = mesh->breaks[k / each];
        if (k % each > 0)
            time += tc_mesh_width(mesh, k / each) * (k % each) / each;
        tc_location place;
        tc_mesh_locate(mesh, time, &place);
        *row++ = time * orbit->period;
        for (int j = 0; j < n; j++)
            *row++ = tc_coordinates_state(
                f->orbit.coordinates, j,
                tc_mesh_read(mesh, u + f->orbit.profile, j, place.first, place.values));
    }
}

static bool is_countable(const tc_family *f)
{
    return f->here.unstable >= 0 && f->next.unstable >= 0;
}

/* How many real multipliers lie beyond 1 (side 1) or beyond -1. */
static int count_beyond(const tc_multipliers *m, int side)
{
    int count = 0;
    for (int k = 0; k < m->unstable; k++)
        count += cimag(m->others[k]) == 0 && side * creal(m->others[k]) > 0;
    return count;
}

/* Whether a multiplier passes that side, 1 or -1, in this step. */
static bool passes(const tc_family *f, int side)
{
    return (count_beyond(&f->here, side) + count_beyond(&f->next, side)) % 2 == 1;
}

/* Near a homoclinic orbit one step can take a multiplier in at -1 and out at 1, or the reverse. */
static bool sweeps_through(const tc_family *f)
{
    return is_countable(f) && f->here.unstable == f->next.unstable && passes(f, 1) && passes(f, -1);
}

/* The multipliers outside the circle, without the one that is crossing it. */
static int count_at_special(const tc_family *f, const tc_multipliers *found)
{
    if (!sweeps_through(f))
        return f->here.unstable < f->next.unstable ? f->here.unstable : f->next.unstable;
    int count = found->unstable;
    return count > 0 && cabs(found->others[count - 1]) < ON_CIRCLE ? count - 1 : count;
}

/* The same for an orbit on a curve of bifurcations. */
static int count_on_curve(const tc_family *f, const double *u, const tc_multipliers *found)
{
    bool is_torus = f->bifurcation == TC_AT_TORUS;
    double angle = is_torus ? u[TC_ANGLE] : f->bifurcation == TC_AT_CYCLE_FOLD ? 0 : TC_PI;
    int critical =
        tc_nearest_value(found->count - 1, found->others, tc_exp(tc_complex_of(0, angle)));
    return critical < found->unstable ? found->unstable - 1 - is_torus : found->unstable;
}

/* The angle of the complex multiplier that is nearest to the circle. */
static double torus_angle(const tc_multipliers *found)
{
    tc_complex nearest = INFINITY;
    for (int k = 0; k + 1 < found->count; k++)
        if (cimag(found->others[k]) > 0 &&
            fabs(cabs(found->others[k]) - 1) < fabs(cabs(nearest) - 1))
            nearest = found->others[k];
    return carg(nearest);
}

static tc_status keep_special(tc_family *f, const tc_point *point, tc_branch_point made)
{
    tc_arena *arena = f->continuer.arena;
    if (!TC_RESERVE(arena, f->kept, f->kept_capacity, f->kept_count + 1))
        return TC_NO_MEMORY;
    f->kept[f->kept_count] = tc_family_keep(f, point);
    f->kept[f->kept_count++].point = made;
    return tc_arena_status(arena);
}

tc_status tc_family_record(tc_family *f, const tc_point *point, const tc_multipliers *found,
                           tc_special special)
{
    tc_branch_point made = tc_branch_point_new(special);
    tc_vector_copy(f->continuer.window.count, point->u, made.values);
    made.along = point == &f->continuer.trial ? point->s : INFINITY;
    made.unstable = special == TC_AT_REGULAR ? found->unstable : count_at_special(f, found);
    made.orbit = describe(f, point->u, found);
    if (!made.orbit)
        return TC_NO_MEMORY;
    if (f->bifurcation != TC_AT_REGULAR)
        made.unstable = count_on_curve(f, point->u, found);
    else if (point->u[0] == f->options.at)
        add_profile(f, point->u, made.orbit);
    if (f->bifurcation == TC_AT_TORUS || special == TC_AT_TORUS)
        made.orbit->angle = special == TC_AT_TORUS ? torus_angle(found) : point->u[TC_ANGLE];
    made.feasible = tc_continuer_is_feasible(&f->continuer, point->u, made.orbit->min);
    if (special != TC_AT_REGULAR)
        TC_TRY(keep_special(f, point, made));
    return tc_branch_insert(f->branch, f->first, made, f->context->arena);
}

static tc_status record_trial(tc_family *f, tc_special special)
{
    TC_TRY(tc_family_multipliers(f, &f->continuer.trial, &f->trial));
    return tc_family_record(f, &f->continuer.trial, &f->trial, special);
}

/* Those of `here`, `next` or a trial point. NULL if they cannot be found. */
static const tc_multipliers *multipliers_at(tc_family *f, const tc_point *point)
{
    if (point == &f->continuer.here || point == &f->continuer.next)
        return point == &f->continuer.here ? &f->here : &f->next;
    bool found = tc_family_multipliers(f, point, &f->trial) == TC_OK && f->trial.count > 0;
    return found ? &f->trial : NULL;
}

/* The modulus of the multiplier of that rank, less 1. It is continuous however they collide. */
static double growth_test(void *family, const tc_point *point, int rank)
{
    const tc_multipliers *m = multipliers_at(family, point);
    if (!m)
        return NAN;
    double modulus = rank + 1 < m->count ? cabs(m->others[rank]) : 0;
    return modulus < 1 ? modulus - 1 : log(modulus);
}

/* The product of 1 - side * multiplier, which changes sign as one passes that side. */
static double side_test(void *family, const tc_point *point, int side)
{
    const tc_multipliers *m = multipliers_at(family, point);
    if (!m)
        return NAN;
    tc_complex product = 1;
    for (int k = 0; k + 1 < m->count; k++)
        product *= 1 - side * m->others[k];
    return creal(product);
}

/* The values of the last parameter that get an orbit of their own. */
enum { WANTED, ORIGIN, MARKS };

static double mark_of(const tc_family *f, int mark)
{
    if (mark == WANTED)
        return f->options.at;
    return f->origin_value == f->options.at ? NAN : f->origin_value;
}

static double value_test(void *family, const tc_point *point, int mark)
{
    return point->u[tc_last_parameter(family)] - mark_of(family, mark);
}

static tc_status find_mark_in(tc_family *f, int mark, tc_bracket b)
{
    tc_continuer *co = &f->continuer;
    if (!tc_bracket_has_zero(b) || b.at_high == 0)
        return TC_OK;
    TC_TRY(tc_arc_locate(co, (tc_test_function){value_test, f, mark}, b));
    TC_TRY(tc_continuer_correct_at(co, &co->trial, tc_last_parameter(f), mark_of(f, mark)));
    double error = f->error;
    tc_status status = tc_family_measure(f, &co->trial);
    if (status == TC_OK)
        status = record_trial(f, TC_AT_REGULAR);
    f->error = error;
    return status;
}

/* If the branch turns at the trial point, it may pass a value on both sides. */
static tc_status find_marks(tc_family *f, bool turns)
{
    tc_continuer *co = &f->continuer;
    double s = co->trial.s;
    double value = co->trial.u[tc_last_parameter(f)];
    for (int mark = 0; mark < MARKS; mark++) {
        tc_bracket b = tc_arc_bracket(co, (tc_test_function){value_test, f, mark});
        double at_turn = value - mark_of(f, mark);
        if (turns) {
            TC_TRY(find_mark_in(f, mark, (tc_bracket){0, b.at_low, s, at_turn}));
            b = (tc_bracket){s, at_turn, b.high, b.at_high};
        }
        TC_TRY(find_mark_in(f, mark, b));
    }
    return TC_OK;
}

/* The turns of a curve matter only where a mark is within reach. */
static tc_status find_marks_on_curve(tc_family *f)
{
    tc_continuer *co = &f->continuer;
    tc_test_function test = {tc_arc_fold_test, co, 1};
    tc_bracket b = tc_arc_bracket(co, test);
    double reach = co->next.s * co->scale[1] * fabs(b.at_high - b.at_low);
    bool turns = false;
    for (int mark = 0; mark < MARKS; mark++)
        turns |= tc_bracket_has_zero(b) && fabs(value_test(f, &co->next, mark)) < reach &&
                 fabs(b.at_high - b.at_low) > SIGNIFICANT * tc_max(f->error, LEAST_ERROR);
    if (turns)
        TC_TRY(tc_arc_locate(co, test, b));
    return find_marks(f, turns);
}

/* A branch that turns while no multiplier passes 1 is the side branch of a pitchfork. Towards a
 * homoclinic orbit the parameter hardly moves, and turns within the error mean nothing. */
static tc_status find_turn(tc_family *f, bool *turns)
{
    tc_continuer *co = &f->continuer;
    tc_test_function test = {tc_arc_fold_test, co, 0};
    tc_bracket b = tc_arc_bracket(co, test);
    bool confirmed = is_countable(f) && passes(f, 1);
    *turns =
        tc_bracket_has_zero(b) &&
        (confirmed || fabs(b.at_high - b.at_low) > SIGNIFICANT * tc_max(f->error, LEAST_ERROR));
    if (!*turns)
        return TC_OK;
    bool pitchfork = is_countable(f) && !confirmed;
    TC_TRY(pitchfork ? tc_arc_locate_singular(co, test) : tc_arc_locate(co, test, b));
    return record_trial(f, pitchfork ? TC_AT_BRANCH_POINT : TC_AT_CYCLE_FOLD);
}

/* Records where the multiplier of that rank crosses the circle, and moves the rank past it. */
static tc_status find_crossing(tc_family *f, int *rank, bool turns)
{
    tc_continuer *co = &f->continuer;
    tc_test_function test = {growth_test, f, *rank};
    tc_bracket b = tc_arc_bracket(co, test);
    double *stable_end = f->here.unstable < f->next.unstable ? &b.at_low : &b.at_high;
    bool singular = passes(f, 1) && *stable_end < 0;
    *stable_end = tc_min(*stable_end, 0);
    TC_TRY(singular ? tc_arc_locate_singular(co, test) : tc_arc_locate(co, test, b));
    TC_TRY(tc_family_multipliers(f, &co->trial, &f->trial));
    if (*rank + 1 >= f->trial.count)
        return TC_UNCERTAIN;
    tc_complex multiplier = f->trial.others[*rank];
    bool real = fabs(cimag(multiplier)) < REAL_MULTIPLIER;
    *rank += cimag(multiplier) == 0 ? 1 : 2;
    bool flat = fabs(tc_arc_fold_test(co, &co->trial, 0)) < SIGNIFICANT * f->error;
    tc_special special = flat ? TC_AT_CYCLE_FOLD : TC_AT_BRANCH_POINT;
    if (!real)
        special = TC_AT_TORUS;
    else if (creal(multiplier) < 0)
        special = TC_AT_PERIOD_DOUBLING;
    else if (turns)
        return TC_OK;
    return tc_family_record(f, &co->trial, &f->trial, special);
}

static tc_status find_real_crossing(tc_family *f, int side)
{
    tc_test_function test = {side_test, f, side};
    tc_bracket b = tc_arc_bracket(&f->continuer, test);
    TC_TRY(tc_bracket_has_zero(b) ? tc_arc_locate(&f->continuer, test, b) : TC_UNCERTAIN);
    return record_trial(f, side < 0 ? TC_AT_PERIOD_DOUBLING : TC_AT_BRANCH_POINT);
}

tc_status tc_family_find_special(tc_family *f)
{
    bool turns = false;
    if (f->bifurcation != TC_AT_REGULAR)
        return find_marks_on_curve(f);
    TC_TRY(find_turn(f, &turns));
    TC_TRY(find_marks(f, turns));
    if (sweeps_through(f))
        TC_TRY(find_real_crossing(f, -1));
    if (sweeps_through(f) && !turns)
        TC_TRY(find_real_crossing(f, 1));
    int most = f->here.unstable > f->next.unstable ? f->here.unstable : f->next.unstable;
    int rank = f->here.unstable + f->next.unstable - most;
    if (!is_countable(f) || (turns && passes(f, 1) && most - rank == 1))
        return TC_OK;
    while (rank < most)
        TC_TRY(find_crossing(f, &rank, turns));
    return TC_OK;
}
