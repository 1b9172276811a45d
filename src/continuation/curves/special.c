/* The special points of equilibria, of folds and of Hopf points. Each is a zero of a test
 * function along a step:
 *
 *     fold                the parameter's entry of the tangent
 *     cusp                the tangent in the plane of the parameters, against its first value
 *     generalized Hopf    the first Lyapunov coefficient l1
 *     simple zero root    a determinant, which stays well conditioned where the root does not
 *     other crossings     the real part of the root that crosses */
#include "continuation/curves/tracer.h"

/* Roots that are nearer than this part of omega count as one. Rounding splits a double root by the
 * square root of the precision, or about 1e-8. */
static const double RESONANT = 1e-6;

/* Points of a branch whose parameters are nearer than this part of their scale are one point. */
static const double INDISTINCT = 1e-12;

/* When a quantity counts as zero. */
static const double ZERO_VALUE = 1e-16;   /* a parameter, over its scale */
static const double FLAT_TANGENT = 1e-13; /* the change of the fold test over a step */
static const double AT_PITCHFORK = 0.02;  /* that test at a branch point, over its change */
static const double AT_REVERSAL = 1e-8;   /* the tangent in the plane of the parameters */
static const double DOUBLE_ZERO = 1e-3;   /* a test that touches zero, over its end values */
static const double NOT_A_POLE = 1e-4;    /* l1 at a change of sign, over its change in the step */

/* The length of arc that is left out on each side of a pole of l1. */
static const double BESIDE_POLE = 1e-6;

static tc_normal_form normal_form(tc_tracer *t, const double *u, double omega)
{
    return tc_normal_form_at(t->continuer.normal, tc_continuer_parameters(&t->continuer, u),
                             u + t->curve.x, omega, 0, 0);
}

/* How many roots lie at i frequency. Close to a root of multiplicity m, (det Delta)' / det Delta is
 * m over the distance to it. */
static int roots_at(tc_tracer *t, double frequency)
{
    double offset = RESONANT * frequency;
    tc_characteristic *delta = t->continuer.solver->spectrum->delta;
    tc_evaluation near = tc_characteristic_evaluate(delta, tc_complex_of(offset, frequency));
    return (int)lround(offset * cabs(near.log_slope));
}

/* NaN where the normal form does not exist: at a 1:1 resonance, where i omega is a multiple root,
 * and at a 1:2 resonance that quadratic terms drive. */
static double existing_l1(tc_tracer *t, const double *u, double omega)
{
    double l1 = normal_form(t, u, omega).l1;
    if (isnan(l1) || roots_at(t, omega) > 1)
        return NAN;
    for (int j = 0; j < t->continuer.model->states; j++)
        if (t->continuer.normal->h20[j] != 0)
            return roots_at(t, 2 * omega) > 0 ? NAN : l1;
    return l1;
}

/* A state often passes zero at a special point, and must not turn it infeasible by its error. */
static bool check_feasibility(tc_tracer *t, const double *u, tc_branch_point *point)
{
    tc_continuer *co = &t->continuer;
    for (int j = 0; point->special != TC_AT_REGULAR && j < co->model->states; j++)
        if (point->state[j] < 0 &&
            -point->state[j] < co->type->rounding * co->scale[t->curve.x + j] &&
            tc_keeps_non_negative(co->solver->feasibility, j))
            point->state[j] = 0;
    return tc_continuer_is_feasible(co, u, point->state);
}

/* A lack of memory shows in the arena, and so when the point is inserted. */
static tc_branch_point describe(tc_tracer *t, const tc_point *point, tc_special special)
{
    int before = t->monitor.here.unstable;
    int after = point == &t->continuer.here ? before : t->monitor.next.unstable;
    tc_branch_point made = tc_branch_point_new(special);
    for (int k = 0; k < t->curve.x; k++)
        made.values[k] = fabs(point->u[k]) < ZERO_VALUE * t->continuer.scale[k] ? 0 : point->u[k];
    made.state =
        TC_COPY(t->context->arena, double, point->u + t->curve.x, t->continuer.model->states);
    made.feasible = made.state && check_feasibility(t, point->u, &made);
    made.unstable = special == TC_AT_REGULAR || after < before ? after : before;
    made.along = special == TC_AT_REGULAR ? INFINITY : point->s;
    if (t->curve.vectors == 2)
        made.omega =
            special == TC_AT_BOGDANOV_TAKENS ? 0 : tc_curve_system_omega(&t->curve, point->u);
    if (made.omega > 0 && special != TC_AT_ZERO_HOPF)
        made.l1 = existing_l1(t, point->u, made.omega);
    return made;
}

tc_status tc_tracer_record(tc_tracer *t, const tc_point *point, tc_special special)
{
    return tc_branch_insert(t->branch, t->first, describe(t, point, special), t->context->arena);
}

/* On a branch of equilibria it is that of the bordered Jacobian, which a fold leaves regular. */
static double determinant_test(void *tracer, const tc_point *point, int which)
{
    (void)which;
    tc_tracer *t = tracer;
    if (t->curve.vectors > 0)
        tc_curve_system_zero_root(&t->curve, point->u);
    else if (tc_curve_system_factor(&t->curve, point->u, t->continuer.border) != TC_OK)
        return NAN;
    if (point == &t->continuer.here)
        t->reference = t->curve.determinant.log;
    return t->curve.determinant.sign * exp(t->curve.determinant.log - t->reference);
}

/* The tangent in the plane of the parameters, against that at `here`. A cusp reverses it. */
static double cusp_test(void *continuer, const tc_point *point, int which)
{
    (void)which;
    tc_continuer *co = continuer;
    return tc_arc_fold_test(co, point, 0) * tc_arc_fold_test(co, &co->here, 0) +
           tc_arc_fold_test(co, point, 1) * tc_arc_fold_test(co, &co->here, 1);
}

static double l1_test(void *tracer, const tc_point *point, int which)
{
    (void)which;
    tc_tracer *t = tracer;
    return normal_form(t, point->u, tc_curve_system_omega(&t->curve, point->u)).l1;
}

/* `at_branch_point` is the turning test at a branch point of this step, or NaN. The side branch of
 * a pitchfork turns there, but does not fold. */
static tc_status find_fold(tc_tracer *t, double at_branch_point, int *real_crossings)
{
    tc_continuer *co = &t->continuer;
    tc_test_function test = {tc_arc_fold_test, co, 0};
    tc_bracket b = tc_arc_bracket(co, test);
    double rise = fabs(b.at_high - b.at_low);
    if (!tc_bracket_has_zero(b) || rise < FLAT_TANGENT ||
        fabs(at_branch_point) < AT_PITCHFORK * rise)
        return TC_OK;
    ++*real_crossings;
    TC_TRY(tc_arc_locate(co, test, b));
    return tc_tracer_record(t, &co->trial, TC_AT_FOLD);
}

/* Whether the curve stops and turns back in the plane of the parameters, at the trial point. In a
 * tight bend the tangent turns sideways instead of vanishing. */
static tc_status find_reversal(tc_tracer *t, bool *found)
{
    tc_continuer *co = &t->continuer;
    tc_test_function test = {cusp_test, co, 0};
    tc_bracket b = tc_arc_bracket(co, test);
    *found = false;
    if (!tc_bracket_has_zero(b))
        return TC_OK;
    tc_status status =
        t->curve.vectors == 2 ? tc_arc_locate_singular(co, test) : tc_arc_locate(co, test, b);
    *found = status == TC_OK && hypot(tc_arc_fold_test(co, &co->trial, 0),
                                      tc_arc_fold_test(co, &co->trial, 1)) < AT_REVERSAL;
    return status;
}

static tc_status find_cusp(tc_tracer *t)
{
    bool found = false;
    tc_status status = find_reversal(t, &found);
    return found ? tc_tracer_record(t, &t->continuer.trial, TC_AT_CUSP) : status;
}

/* With a symmetry, a Hopf curve turns back at a pitchfork, onto the mirror image of its equilibria.
 * A real root, or omega, only touches zero there, and changes no sign. */
static tc_status find_pitchfork(tc_tracer *t, tc_bracket determinant, bool *found)
{
    tc_continuer *co = &t->continuer;
    tc_status status = find_reversal(t, found);
    *found = *found && fabs(determinant_test(t, &co->trial, 0)) <
                           DOUBLE_ZERO * fabs(determinant.at_low + determinant.at_high);
    if (!*found)
        return status;
    int k = t->curve.k;
    bool still = co->trial.u[k] < DOUBLE_ZERO * (co->here.u[k] + co->next.u[k]);
    return tc_tracer_record(t, &co->trial, still ? TC_AT_BOGDANOV_TAKENS : TC_AT_ZERO_HOPF);
}

static tc_status find_generalized_hopf_in(tc_tracer *t, tc_bracket b)
{
    tc_continuer *co = &t->continuer;
    if (!tc_bracket_has_zero(b) || b.at_high == 0)
        return TC_OK;
    tc_status status = tc_arc_locate(co, (tc_test_function){l1_test, t, 0}, b);
    double l1 = l1_test(t, &co->trial, 0);
    /* The search may also end on the pole that l1 has at a resonance. */
    if (status == TC_UNCERTAIN && isnan(l1))
        return TC_OK;
    if (status != TC_OK || !(fabs(l1) < NOT_A_POLE * fabs(b.at_high - b.at_low)))
        return status;
    TC_TRY(tc_arc_refine_zero(co, (tc_test_function){l1_test, t, 0}));
    tc_branch_point made = describe(t, &co->trial, TC_AT_GENERALIZED_HOPF);
    tc_complex c[2] = {NAN, NAN};
    if (!co->model->discrete)
        tc_note(t->context, "l2 is left out: it is computed only for discrete delays");
    else if (tc_normal_form_fifth_order(t->continuer.normal, made.omega, c) == TC_NO_MEMORY)
        return TC_NO_MEMORY;
    made.l2 = creal(c[1]) / made.omega;
    return tc_branch_insert(t->branch, t->first, made, t->context->arena);
}

/* l1 has a pole at a zero-Hopf point, which lies at s = `pole` unless that is NaN. */
static tc_status find_generalized_hopf(tc_tracer *t, double pole)
{
    tc_continuer *co = &t->continuer;
    tc_bracket whole = tc_arc_bracket(co, (tc_test_function){l1_test, t, 0});
    if (isnan(pole))
        return find_generalized_hopf_in(t, whole);
    tc_status status = TC_OK;
    for (int side = -1; status == TC_OK && side <= 1; side += 2) {
        double s = pole + side * BESIDE_POLE;
        if (s <= 0 || s >= whole.high || tc_arc_point(co, s, &co->trial) != TC_OK)
            continue;
        double l1 = l1_test(t, &co->trial, 0);
        status =
            find_generalized_hopf_in(t, side < 0 ? (tc_bracket){0, whole.at_low, s, l1}
                                                 : (tc_bracket){s, l1, whole.high, whole.at_high});
    }
    return status;
}

static tc_status record_crossing(tc_tracer *t, tc_root root)
{
    static const tc_special kinds[3][2] = {{TC_AT_BRANCH_POINT, TC_AT_HOPF},
                                           {TC_AT_BOGDANOV_TAKENS, TC_AT_ZERO_HOPF},
                                           {TC_AT_ZERO_HOPF, TC_AT_DOUBLE_HOPF}};
    double omega = cimag(root.value);
    tc_branch_point made = describe(t, &t->continuer.trial, kinds[t->curve.vectors][omega > 0]);
    made.multiplicity = root.multiplicity;
    if (omega > 0)
        *(t->curve.vectors == 2 ? &made.second_omega : &made.omega) = omega;
    if (made.special == TC_AT_HOPF && root.multiplicity == 1)
        made.l1 = existing_l1(t, t->continuer.trial.u, omega);
    return tc_branch_insert(t->branch, t->first, made, t->context->arena);
}

/* Locates the crossings that change the count, but for the real ones that are known. A lone real
 * root is left to the determinant, if that is `regular`: a root that crosses very slowly stays
 * within rounding of zero, and changes the count only some steps later. */
static tc_status find_crossings(tc_tracer *t, int real_crossings, bool regular)
{
    int before = t->monitor.here.unstable;
    int after = t->monitor.next.unstable;
    int most = before > after ? before : after;
    int rank = before + after - most;
    if (rank < 0 || most - rank == real_crossings || (most - rank == 1 && regular))
        return TC_OK;
    while (rank < most) {
        tc_test_function test = {tc_monitor_growth, &t->monitor, rank};
        tc_bracket b = tc_arc_bracket(&t->continuer, test);
        /* A root within rounding of the axis counts as stable, whatever its sign. */
        double *stable_end = before < after ? &b.at_low : &b.at_high;
        *stable_end = tc_min(*stable_end, 0);
        TC_TRY(tc_arc_locate(&t->continuer, test, b));
        const tc_root *found = tc_root_set_at_rank(&t->monitor.trial, rank);
        if (!found)
            return TC_UNCERTAIN;
        rank += tc_root_weight(found);
        if (cimag(found->value) > 0 || real_crossings == 0)
            TC_TRY(record_crossing(t, *found));
    }
    return TC_OK;
}

/* The determinant changes sign at a pole of the equations too. No branch passes through one, so
 * the step is refused. */
static tc_status locate_zero_root(tc_tracer *t, tc_bracket b)
{
    TC_TRY(tc_arc_locate_singular(&t->continuer, (tc_test_function){determinant_test, t, 0}));
    double there = fabs(determinant_test(t, &t->continuer.trial, 0));
    return there > tc_max(fabs(b.at_low), fabs(b.at_high)) ? TC_NO_CONVERGENCE : TC_OK;
}

tc_status tc_tracer_find_special(tc_tracer *t)
{
    static const tc_special at_real_root[] = {TC_AT_BRANCH_POINT, TC_AT_BOGDANOV_TAKENS,
                                              TC_AT_ZERO_HOPF};
    tc_continuer *co = &t->continuer;
    tc_test_function determinant = {determinant_test, t, 0};
    tc_bracket b = tc_arc_bracket(co, determinant);
    int real_crossings = tc_bracket_has_zero(b);
    bool zero_root = real_crossings;
    if (real_crossings) {
        TC_TRY(locate_zero_root(t, b));
        TC_TRY(tc_tracer_record(t, &co->trial, at_real_root[t->curve.vectors]));
    } else if (t->curve.vectors == 2) {
        TC_TRY(find_pitchfork(t, b, &zero_root));
    }
    if (t->curve.vectors == 0)
        TC_TRY(find_fold(t, real_crossings ? tc_arc_fold_test(co, &co->trial, 0) : NAN,
                         &real_crossings));
    else if (t->curve.vectors == 1)
        TC_TRY(find_cusp(t));
    else
        TC_TRY(find_generalized_hopf(t, zero_root ? co->trial.s : NAN));
    bool regular = b.at_low != 0 && b.at_high != 0;
    return find_crossings(t, real_crossings, regular);
}

/* Of these points, which all have one value of the parameter, at most one is a fold. None is if
 * they hold a branch point, or if their turns cancel. */
static void merge_folds(tc_branch_point *points, int count)
{
    int folds = 0;
    bool branches = false;
    for (int k = 0; k < count; k++) {
        folds += points[k].special == TC_AT_FOLD;
        branches |= points[k].special == TC_AT_BRANCH_POINT;
    }
    int kept = branches || folds % 2 == 0 ? -1 : folds / 2;
    for (int k = 0, fold = 0; k < count; k++)
        if (points[k].special == TC_AT_FOLD && fold++ != kept)
            points[k].special = TC_AT_REGULAR;
}

void tc_tracer_drop_false_folds(tc_tracer *t)
{
    tc_branch_point *points = t->branch->points;
    for (int first = 0, end = 0; first < t->branch->count; first = end) {
        double scale = tc_window_scale(&t->continuer.window, 0, points[first].values[0]);
        for (end = first + 1; end < t->branch->count; end++)
            if (fabs(points[end].values[0] - points[end - 1].values[0]) > INDISTINCT * scale)
                break;
        merge_folds(points + first, end - first);
    }
}
