/* CVODE chooses the length and the order, from 1 to 5, and solves each step's equations by Newton's
 * method. It sees an ordinary equation y' = F(t, y), whose F reads the stored past. Each step
 * leaves the quartic through five values of CVODE's polynomial.
 *
 * A delay that is shorter than the step reads p(t - d) + (1 - d/h) (y - p(t)), where p is the piece
 * before, extrapolated. That depends on the unknown y, so Newton's method solves for it too. */
#include "simulation/integrator/bdf.h"

#include <assert.h>
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunmatrix/sunmatrix_dense.h>

#include "simulation/integrator/algebraic.h"
#include "simulation/integrator/newton_matrix.h"

/* The pair of Runge and Kutta goes on with a result that is better than its estimate, and these
 * formulas do not. They get a tolerance that is so much tighter, for about the same global error.
 */
static const double TIGHTENING = 16;

/* CVODE sets the length of a step at the end of the one before. With steps of at most this fraction
 * of the longest, that one has room for the next. */
static const double SHARE_OF_LONGEST = 1.0 / 3;

static const double DIFFERENCE = 1e-8; /* relative, in a difference quotient */

enum { MOST_FITS = 8 }; /* of the states with no derivative, if they read their own piece */

struct tc_bdf {
    tc_stepper *stepper;
    SUNContext context;
    void *cvode;
    N_Vector y;
    SUNMatrix placeholder; /* CVODE asks for a linear system only if it has some matrix */
    SUNLinearSolver solver;
    tc_newton_matrix matrix;
    bool running;
    double begun;  /* the time for which the delays were last made ready */
    long rejected; /* since the restart */
};

/* Tilts the trial piece to end at the point, in the states that have a derivative or in the others.
 */
static void aim_piece(tc_stepper *s, const double *point, bool algebraic)
{
    tc_piece *trial = tc_stepper_trial(s);
    for (int i = 0; i < s->rhs.width; i++)
        if (tc_rhs_is_algebraic(&s->rhs, i) == algebraic && isfinite(point[i]))
            trial->c[i][1] += point[i] - tc_quartic(trial->c[i], 1);
}

static int evaluate(double time, N_Vector y, N_Vector slope, void *user)
{
    tc_bdf *b = user;
    tc_stepper *s = b->stepper;
    const double *point = N_VGetArrayPointer(y);
    double offset = time - s->time;
    if (time != b->begun)
        tc_stepper_begin(s, tc_max(offset, tc_stepper_shortest(s)));
    b->begun = time;
    if (tc_stepper_reads_trial(s) && offset > 0)
        aim_piece(s, point, false);
    tc_rhs_evaluate(&s->rhs, offset, point, N_VGetArrayPointer(slope));
    if (s->rhs.constraints.count > 0 && s->rhs.dependence > 0 && offset > 0) {
        aim_piece(s, s->rhs.constraints.point, true);
        tc_rhs_evaluate(&s->rhs, offset, point, N_VGetArrayPointer(slope));
    }
    return !isfinite(N_VL1Norm(slope)); /* a positive value asks for a shorter step */
}

/* CVODE takes the root mean square of the weighted errors, so the weights make up for the mean. */
static int weigh(N_Vector y, N_Vector weights, void *user)
{
    tc_stepper *s = ((tc_bdf *)user)->stepper;
    const tc_piece *last = tc_past_piece(&s->rhs.past, s->rhs.past.end - 1);
    double tolerance = tc_max(s->tolerance / TIGHTENING, TC_TIGHTEST_TOLERANCE);
    for (int i = 0; i < s->rhs.width; i++) {
        double size = tc_max(fabs(NV_Ith_S(y, i)), fabs(last->c[i][0]));
        s->allowed[i] = tolerance * size + tc_stepper_rounding_error(s, i, last->length);
        NV_Ith_S(weights, i) = sqrt(s->rhs.width) / s->allowed[i];
    }
    return 0;
}

/* ---- The linear systems ---- */

/* Subtracts gamma dF/dy. A state with no derivative gets the row of its own equation, so that the
 * solution takes account of how it moves with the others. */
static void subtract_entries(tc_bdf *b, double gamma)
{
    tc_rhs *rhs = &b->stepper->rhs;
    tc_rhs_linearize(rhs);
    for (int e = 0; e < rhs->model->entries; e++) {
        tc_entry entry = rhs->model->entry_list[e];
        *tc_newton_matrix_entry(&b->matrix, e, 0, 0) -=
            (tc_rhs_is_algebraic(rhs, entry.row) ? 1 : gamma) *
            tc_lag_share(&rhs->lags[entry.term], rhs->length) * tc_rhs_entry(rhs, e);
    }
}

/* The same for a slope that mixes two pieces, by difference quotients. */
static void subtract_differences(tc_bdf *b, double time, double gamma, N_Vector y, N_Vector slope,
                                 N_Vector moved)
{
    int n = b->matrix.size;
    for (int j = 0; j < n; j++) {
        double kept = NV_Ith_S(y, j);
        double change = tc_max(DIFFERENCE * fabs(kept), b->stepper->allowed[j]);
        NV_Ith_S(y, j) += change;
        evaluate(time, y, moved, b);
        NV_Ith_S(y, j) = kept;
        for (int i = 0; i < n; i++)
            b->matrix.values[i + n * j] -=
                gamma * (NV_Ith_S(moved, i) - NV_Ith_S(slope, i)) / change;
    }
}

/* Factors I - gamma dF/dy, at the point that CVODE has just evaluated. */
static int set_up(double time, N_Vector y, N_Vector slope, SUNMatrix placeholder, int may_reuse,
                  int *is_new, double gamma, void *user, N_Vector spare1, N_Vector spare2,
                  N_Vector spare3)
{
    (void)placeholder, (void)may_reuse, (void)spare2, (void)spare3;
    tc_bdf *b = user;
    const tc_rhs *rhs = &b->stepper->rhs;
    *is_new = true;
    tc_newton_matrix_clear(&b->matrix);
    bool slides = rhs->switching.sliding >= 0;
    for (int i = 0; i < rhs->width; i++)
        *tc_newton_matrix_diagonal(&b->matrix, i) =
            slides || rhs->model->left_sides[i] != TC_CONSTRAINT;
    if (slides)
        subtract_differences(b, time, gamma, y, slope, spare1);
    else
        subtract_entries(b, gamma);
    return !tc_newton_matrix_factor(&b->matrix, b->stepper->allowed);
}

static int solve(SUNLinearSolver solver, SUNMatrix placeholder, N_Vector x, N_Vector right,
                 double tolerance)
{
    (void)placeholder, (void)tolerance;
    tc_bdf *b = solver->content;
    const tc_constraints *constraints = &b->stepper->rhs.constraints;
    N_VScale(1, right, x);
    tc_newton_matrix_solve(&b->matrix, N_VGetArrayPointer(x));
    for (int k = 0; k < constraints->count; k++)
        NV_Ith_S(x, constraints->states[k]) = 0;
    return 0;
}

static SUNLinearSolver_Type solver_type(SUNLinearSolver solver)
{
    (void)solver;
    return SUNLINEARSOLVER_DIRECT;
}

/* ---- The solver's life ---- */

static void release(void *object)
{
    tc_bdf *b = object;
    CVodeFree(&b->cvode);
    SUNLinSolFreeEmpty(b->solver);
    SUNMatDestroy(b->placeholder);
    N_VDestroy(b->y);
    if (b->context)
        SUNContext_Free(&b->context);
}

/* SUNDIALS would print its errors. */
static bool create_quietly(tc_bdf *b)
{
#if SUNDIALS_VERSION_MAJOR >= 7
    return SUNContext_Create(SUN_COMM_NULL, &b->context) == 0 &&
           SUNContext_ClearErrHandlers(b->context) == 0 &&
           (b->cvode = CVodeCreate(CV_BDF, b->context)) != NULL;
#else
    return SUNContext_Create(NULL, &b->context) == 0 &&
           (b->cvode = CVodeCreate(CV_BDF, b->context)) != NULL &&
           CVodeSetErrFile(b->cvode, NULL) == CV_SUCCESS;
#endif
}

static bool create(tc_bdf *b, int n)
{
    if (!create_quietly(b))
        return false;
    b->y = N_VNew_Serial(n, b->context);
    b->placeholder = SUNDenseMatrix(1, 1, b->context);
    b->solver = SUNLinSolNewEmpty(b->context);
    if (!b->y || !b->placeholder || !b->solver)
        return false;
    b->solver->content = b;
    b->solver->ops->gettype = solver_type;
    b->solver->ops->solve = solve;
    N_VConst(0, b->y);
    return CVodeInit(b->cvode, evaluate, 0, b->y) == CV_SUCCESS &&
           CVodeSetUserData(b->cvode, b) == CV_SUCCESS &&
           CVodeWFtolerances(b->cvode, weigh) == CV_SUCCESS &&
           CVodeSetLinearSolver(b->cvode, b->solver, b->placeholder) == CV_SUCCESS &&
           CVodeSetLinSysFn(b->cvode, set_up) == CV_SUCCESS;
}

tc_bdf *tc_bdf_new(tc_stepper *stepper, tc_arena *arena)
{
    assert(stepper->rhs.tangents == 0);
    tc_bdf *b = tc_arena_alloc_with(arena, sizeof *b, release);
    if (!b)
        return NULL;
    b->stepper = stepper;
    tc_status status = tc_newton_matrix_init(&b->matrix, stepper->rhs.model, 1, arena);
    return status == TC_OK && create(b, stepper->rhs.width) ? b : NULL;
}

void tc_bdf_restart(tc_bdf *b)
{
    b->running = false;
}

/* The derivatives of a sliding slope do not fit a sparse matrix. */
static bool start(tc_bdf *b)
{
    const tc_stepper *s = b->stepper;
    tc_vector_copy(s->rhs.width, s->y, N_VGetArrayPointer(b->y));
    b->rejected = 0;
    return !(s->rhs.switching.sliding >= 0 && b->matrix.sparse) &&
           CVodeReInit(b->cvode, s->time, b->y) == CV_SUCCESS;
}

/* Returns whether the states that CVODE does not see are accurate too. */
static bool fit_piece(tc_bdf *b, double end)
{
    tc_stepper *s = b->stepper;
    tc_piece *trial = tc_stepper_trial(s);
    tc_stepper_begin(s, end - s->time);
    tc_vector_copy(s->rhs.width, N_VGetArrayPointer(b->y), s->next);
    for (int k = TC_PIECE_TERMS - 1; k > 0; k--) {
        if (k < TC_PIECE_TERMS - 1)
            CVodeGetDky(b->cvode, s->time + tc_quartic_nodes[k] * trial->length, 0, b->y);
        for (int i = 0; i < s->rhs.width; i++)
            if (!tc_rhs_is_algebraic(&s->rhs, i))
                trial->c[i][k] = NV_Ith_S(b->y, i);
    }
    for (int i = 0; i < s->rhs.width; i++) {
        trial->c[i][0] = s->y[i];
        if (!tc_rhs_is_algebraic(&s->rhs, i))
            tc_quartic_through(trial->c[i]);
    }
    tc_fit fit = tc_algebraic_fit(s, 0);
    for (int k = 1; k < MOST_FITS && s->rhs.dependence * fit.moved > 1; k++)
        fit = tc_algebraic_fit(s, 0);
    return fit.error <= 1 && !(s->rhs.dependence * fit.moved > 1);
}

static long count_rejections(tc_bdf *b)
{
    long inaccurate = 0;
    long unsolved = 0;
    long before = b->rejected;
    CVodeGetNumErrTestFails(b->cvode, &inaccurate);
    CVodeGetNumNonlinSolvConvFails(b->cvode, &unsolved);
    b->rejected = inaccurate + unsolved;
    return b->rejected - before;
}

double tc_bdf_step(tc_bdf *b, double longest, double stop, long *rejected)
{
    tc_stepper *s = b->stepper;
    assert(s->time > 0);
    double shortest = tc_stepper_shortest(s);
    double last = tc_min(stop, s->time + longest);
    double end = NAN;
    b->begun = NAN;
    b->running = (b->running || start(b)) && CVodeSetStopTime(b->cvode, last) == CV_SUCCESS &&
                 CVodeSetMinStep(b->cvode, 0) == CV_SUCCESS &&
                 CVodeSetMaxStep(b->cvode, SHARE_OF_LONGEST * longest) == CV_SUCCESS &&
                 CVodeSetMinStep(b->cvode, shortest) == CV_SUCCESS &&
                 CVode(b->cvode, last, b->y, &end, CV_ONE_STEP) >= 0 && end > s->time;
    *rejected += count_rejections(b);
    b->running = b->running && fit_piece(b, end);
    return b->running ? end : NAN;
}
