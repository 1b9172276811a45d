/* The special points of equilibria, of folds and of Hopf points. Each is a zero of a test
 * function along a step:
 *
 *     fold                the parameter's entry of the tangent
 *     cusp                the tangent in the plane of the parameters, against its first value
 *     generalized Hopf    the first Lyapunov coefficient l1
 *     simple zero root    a determinant, which stays well conditioned where the root does not
 *     other crossings     the real part of the root that crosses
 *
 * With diffusion, the last two are applied to each mode by itself. */
#include "continuation/curves/tracer.h"

#include <limits.h>

/* Points of a branch whose parameters are nearer than this part of their scale are one point. */
static const double INDISTINCT = 1e-12;

/* When a quantity counts as zero. */
static const double FLAT_TANGENT = 1e-13; /* the change of the fold test over a step */
static const double AT_PITCHFORK = 0.02;  /* that test at a branch point, over its change */
static const double AT_REVERSAL = 1e-8;   /* the tangent in the plane of the parameters */
static const double DOUBLE_ZERO = 1e-3;   /* a test that touches zero, over its end values */
static const double NOT_A_POLE = 1e-4;    /* l1 at a change of sign, over its change in the step */

/* The length of arc that is left out on each side of a pole of l1. */
static const double BESIDE_POLE = 1e-6;

/* The last determinant that was found, over the one at `here`. */
static double relative_determinant(tc_tracer *t, const tc_point *point)
{
    if (point == &t->continuer.here)
        t->reference = t->curve.determinant.log;
    return t->curve.determinant.sign * exp(t->curve.determinant.log - t->reference);
}

/* For the uniform mode of a branch of equilibria it is that of the bordered Jacobian, which a fold
 * leaves regular. */
static double determinant_test(void *tracer, const tc_point *point, int mode)
{
    tc_tracer *t = tracer;
    if (t->curve.vectors > 0 || mode > 0)
        tc_curve_system_zero_root(&t->curve, point->u, mode);
    else if (tc_curve_system_factor(&t->curve, point->u, t->continuer.border) != TC_OK)
        return NAN;
    return relative_determinant(t, point);
}

static double constraint_test(void *tracer, const tc_point *point, int which)
{
    (void)which;
    tc_tracer *t = tracer;
    tc_curve_system_constraints(&t->curve, point->u);
    return relative_determinant(t, point);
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
    return tc_tracer_l1(t, point->u, tc_curve_system_omega(&t->curve, point->u), t->curve.mode);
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
    tc_branch_point made = tc_tracer_describe(t, &co->trial, TC_AT_GENERALIZED_HOPF);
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

/* The kind of point at which a root of this mode crosses, at the trial point. */
static tc_special kind_of_crossing(tc_tracer *t, bool is_real, int mode)
{
    tc_curve_system *cs = &t->curve;
    if (cs->vectors == 0)
        return !is_real ? TC_AT_HOPF : mode > 0 ? TC_AT_TURING : TC_AT_BRANCH_POINT;
    if (cs->vectors == 2 && !is_real)
        return TC_AT_DOUBLE_HOPF;
    if (cs->vectors == 2 || !is_real)
        return (is_real ? mode : cs->mode) > 0 ? TC_AT_TURING_HOPF : TC_AT_ZERO_HOPF;
    bool independent = mode != cs->mode || (cs->kind == TC_BRANCH_POINT_CURVE &&
                                            tc_branch_point_is_double(cs, t->continuer.trial.u));
    return independent ? TC_AT_DOUBLE_ZERO : TC_AT_BOGDANOV_TAKENS;
}

static tc_status record_crossing(tc_tracer *t, double omega, int mode, int multiplicity)
{
    const tc_point *trial = &t->continuer.trial;
    tc_branch_point made = tc_tracer_describe(t, trial, kind_of_crossing(t, omega == 0, mode));
    made.multiplicity = multiplicity;
    *(t->curve.vectors == 0 ? &made.mode : &made.second_mode) = mode;
    if (omega > 0)
        *(t->curve.vectors == 2 ? &made.second_omega : &made.omega) = omega;
    if (made.special == TC_AT_HOPF && multiplicity == 1)
        made.l1 = tc_tracer_existing_l1(t, trial->u, omega, mode);
    TC_TRY(tc_tracer_unfold(t, trial->u, &made));
    return tc_branch_insert(t->branch, t->first, made, t->context->arena);
}

/* Locates the crossings that change the count of a mode, but for the real ones that are known. A
 * lone real root is left to the determinant, if that is `regular`: a root that crosses very slowly
 * stays within rounding of zero, and changes the count only some steps later. */
static tc_status find_crossings(tc_tracer *t, int mode, int real_crossings, bool regular)
{
    if (t->monitor.here.unstable < 0 || t->monitor.next.unstable < 0)
        return TC_OK;
    int copies = tc_copies_of_mode(t->continuer.model, mode);
    int before = tc_root_set_unstable(&t->monitor.here, mode);
    int after = tc_root_set_unstable(&t->monitor.next, mode);
    int most = before > after ? before : after;
    int rank = before + after - most;
    if (most - rank == copies * real_crossings || (most - rank == copies && regular))
        return TC_OK;
    t->monitor.mode = mode;
    while (rank < most) {
        tc_test_function test = {tc_monitor_growth, &t->monitor, rank};
        tc_bracket b = tc_arc_bracket(&t->continuer, test);
        /* A root within rounding of the axis counts as stable, whatever its sign. */
        double *stable_end = before < after ? &b.at_low : &b.at_high;
        *stable_end = tc_min(*stable_end, 0);
        TC_TRY(tc_arc_locate(&t->continuer, test, b));
        const tc_root *found = tc_root_set_at_rank(&t->monitor.trial, mode, rank);
        if (!found)
            return TC_UNCERTAIN;
        rank += tc_root_weight(found);
        if (cimag(found->value) > 0 || real_crossings == 0)
            TC_TRY(record_crossing(t, cimag(found->value), mode, found->multiplicity));
    }
    return TC_OK;
}

/* The determinant changes sign at a pole of the equations too. No branch passes through one, so
 * the step is refused. */
static tc_status locate_zero_root(tc_tracer *t, int mode, tc_bracket b)
{
    TC_TRY(tc_arc_locate_singular(&t->continuer, (tc_test_function){determinant_test, t, mode}));
    if (fabs(determinant_test(t, &t->continuer.trial, mode)) >
        tc_max(fabs(b.at_low), fabs(b.at_high)))
        return TC_NO_CONVERGENCE;
    return record_crossing(t, 0, mode, tc_copies_of_mode(t->continuer.model, mode));
}

/* A singularity-induced bifurcation: the count changes, though no root crosses the axis. */
static tc_status find_singularity(tc_tracer *t, int *real_crossings)
{
    tc_continuer *co = &t->continuer;
    if (co->model->discrete || t->monitor.here.unstable == t->monitor.next.unstable)
        return TC_OK;
    tc_test_function test = {constraint_test, t, 0};
    if (!tc_bracket_has_zero(tc_arc_bracket(co, test)))
        return TC_OK;
    ++*real_crossings;
    TC_TRY(tc_arc_locate_singular(co, test));
    return tc_tracer_record(t, &co->trial, TC_AT_SINGULARITY);
}

/* Sets *zero_root to the place in the step where the mode has one, if it has. The slope of a
 * fractional determinant is infinite at zero, and that of a multiple root vanishes, so neither is a
 * test. */
static tc_status find_in_mode(tc_tracer *t, int mode, double *zero_root)
{
    tc_continuer *co = &t->continuer;
    tc_bracket b = {0, 1, co->next.s, 1};
    if (!((co->model->fractional || t->curve.is_multiple) && t->curve.vectors == 1 &&
          mode == t->curve.mode))
        b = tc_arc_bracket(co, (tc_test_function){determinant_test, t, mode});
    int real_crossings = tc_bracket_has_zero(b);
    bool found = real_crossings;
    if (real_crossings)
        TC_TRY(locate_zero_root(t, mode, b));
    else if (t->curve.vectors == 2 && mode == 0)
        TC_TRY(find_pitchfork(t, b, &found));
    *zero_root = found ? co->trial.s : *zero_root;
    if (t->curve.vectors == 0 && mode == 0)
        TC_TRY(find_fold(t, real_crossings ? tc_arc_fold_test(co, &co->trial, 0) : NAN,
                         &real_crossings));
    if (mode == 0)
        TC_TRY(find_singularity(t, &real_crossings));
    return find_crossings(t, mode, real_crossings, b.at_low != 0 && b.at_high != 0);
}

/* The next mode that has a root near the axis or right of it at an end of the step; or INT_MAX. */
static int next_mode(const tc_monitor *m, int after)
{
    const tc_roots *ends[] = {&m->here.others.roots, &m->next.others.roots};
    int next = INT_MAX;
    for (int side = 0; side < 2; side++)
        for (int k = 0; k < ends[side]->count; k++)
            if (ends[side]->items[k].mode > after && ends[side]->items[k].mode < next)
                next = ends[side]->items[k].mode;
    return next;
}

/* A special point has the lesser of the counts beside it. With several in one step, those are not
 * the counts at its ends. Points that coincide share theirs. */
static tc_status count_between(tc_tracer *t)
{
    tc_continuer *co = &t->continuer;
    tc_branch_point *points = t->branch->points;
    int before = t->monitor.here.unstable;
    for (int k = t->first, first = k; k < t->branch->count; k++) {
        int after = t->monitor.next.unstable;
        if (k + 1 < t->branch->count) {
            tc_status status =
                tc_arc_point(co, (points[k].along + points[k + 1].along) / 2, &co->trial);
            if (status == TC_OK)
                status = tc_monitor_find_roots(&t->monitor, &co->trial, &t->monitor.trial);
            if (status == TC_NO_MEMORY)
                return status;
            if (status != TC_OK || points[k + 1].along - points[k].along < INDISTINCT)
                continue;
            after = t->monitor.trial.unstable;
        }
        for (; first <= k; first++)
            points[first].unstable = before < after ? before : after;
        before = after;
    }
    return TC_OK;
}

tc_status tc_tracer_find_special(tc_tracer *t)
{
    double zero_root = NAN;
    for (int mode = tc_first_mode(t->continuer.model); mode < INT_MAX;
         mode = next_mode(&t->monitor, mode))
        TC_TRY(find_in_mode(t, mode, &zero_root));
    if (t->curve.kind == TC_FOLD_CURVE)
        TC_TRY(find_cusp(t));
    if (t->curve.vectors == 2 && t->monitor.multiplicity == 1)
        TC_TRY(find_generalized_hopf(t, zero_root));
    return t->monitor.here.unstable < 0 || t->monitor.next.unstable < 0 ? TC_OK : count_between(t);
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
