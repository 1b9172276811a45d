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

#include "base/dense.h"
#include "simulation/integrator/algebraic.h"

/* The pair of Runge and Kutta goes on with a result that is better than its estimate, and these
 * formulas do not. They get a tolerance that is so much tighter, for about the same global error.
 */
static const double TIGHTENING = 16;

/* CVODE sets the length of a step at the end of the one before. With steps of at most this fraction
 * of the longest, that one has room for the next. */
static const double SHARE_OF_LONGEST = 1.0 / 3;

/* Rows are scaled within the range in which products of two stay finite. */
static const double LARGEST_SCALE = 1e140;

enum { MOST_FITS = 8 }; /* of the states with no derivative, if they read their own piece */

struct tc_bdf {
    tc_stepper *stepper;
    SUNContext context;
    void *cvode;
    N_Vector y;
    SUNMatrix matrix;
    SUNLinearSolver solver;
    double *row_scales;
    int *pivots;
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

/* dF/dy, at the point that CVODE has just evaluated. */
static int jacobian(double time, N_Vector y, N_Vector slope, SUNMatrix matrix, void *user,
                    N_Vector spare1, N_Vector spare2, N_Vector spare3)
{
    (void)y, (void)slope, (void)spare1, (void)spare2, (void)spare3;
    tc_stepper *s = ((tc_bdf *)user)->stepper;
    const tc_model *model = s->rhs.model;
    tc_rhs_linearize(&s->rhs);
    for (int e = 0; e < model->entries; e++) {
        tc_entry entry = model->entry_list[e];
        SM_ELEMENT_D(matrix, entry.row, entry.column) +=
            tc_lag_share(&s->rhs.lags[entry.term], time - s->time) * tc_rhs_entry(&s->rhs, e);
    }
    return 0;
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

/* Each row is divided by the error that its state is allowed. Pivoting then keeps the rounding of
 * large states out of small ones, and a state that is zero stays so. */
static int factor(SUNLinearSolver solver, SUNMatrix matrix)
{
    tc_bdf *b = solver->content;
    int n = b->stepper->rhs.width;
    double *a = SUNDenseMatrix_Data(matrix);
    for (int i = 0; i < n; i++)
        b->row_scales[i] = tc_min(1 / b->stepper->allowed[i], LARGEST_SCALE);
    for (int j = 0; j < n; j++)
        for (int i = 0; i < n; i++)
            a[i + n * j] *= b->row_scales[i];
    return !(tc_lu_factor(n, a, b->pivots) > 0);
}

static int solve(SUNLinearSolver solver, SUNMatrix matrix, N_Vector x, N_Vector right,
                 double tolerance)
{
    (void)tolerance;
    const tc_bdf *b = solver->content;
    int n = b->stepper->rhs.width;
    for (int i = 0; i < n; i++)
        NV_Ith_S(x, i) = b->row_scales[i] * NV_Ith_S(right, i);
    tc_lu_solve(n, SUNDenseMatrix_Data(matrix), b->pivots, N_VGetArrayPointer(x));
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
    SUNMatDestroy(b->matrix);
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
    b->matrix = SUNDenseMatrix(n, n, b->context);
    b->solver = SUNLinSolNewEmpty(b->context);
    if (!b->y || !b->matrix || !b->solver)
        return false;
    b->solver->content = b;
    b->solver->ops->gettype = solver_type;
    b->solver->ops->setup = factor;
    b->solver->ops->solve = solve;
    N_VConst(0, b->y);
    return CVodeInit(b->cvode, evaluate, 0, b->y) == CV_SUCCESS &&
           CVodeSetUserData(b->cvode, b) == CV_SUCCESS &&
           CVodeWFtolerances(b->cvode, weigh) == CV_SUCCESS &&
           CVodeSetLinearSolver(b->cvode, b->solver, b->matrix) == CV_SUCCESS;
}

tc_bdf *tc_bdf_new(tc_stepper *stepper, tc_arena *arena)
{
    assert(stepper->rhs.tangents == 0);
    tc_bdf *b = tc_arena_alloc_with(arena, sizeof *b, release);
    if (!b)
        return NULL;
    b->stepper = stepper;
    b->row_scales = TC_NEW(arena, double, stepper->rhs.width);
    b->pivots = TC_NEW(arena, int, stepper->rhs.width);
    return !arena->failed && create(b, stepper->rhs.width) ? b : NULL;
}

void tc_bdf_restart(tc_bdf *b)
{
    b->running = false;
}

/* Where the entries of the model are not all of dF/dy, CVODE takes difference quotients. */
static bool start(tc_bdf *b)
{
    const tc_stepper *s = b->stepper;
    tc_vector_copy(s->rhs.width, s->y, N_VGetArrayPointer(b->y));
    b->rejected = 0;
    return CVodeReInit(b->cvode, s->time, b->y) == CV_SUCCESS &&
           CVodeSetJacFn(b->cvode, tc_rhs_is_explicit(&s->rhs) ? jacobian : NULL) == CV_SUCCESS;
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
