/* The roots of a retarded equation move continuously, and none comes from infinity to the right of
 * the axis. So their number there is counted once, at the start, and changes only where one is on
 * the axis; and that is shown to happen at the crossings alone. The proof goes from each
 * crossing to the next, and the direction of each gives the count after it. */
#include "base/number.h"
#include "proof/crossing_proof.h"

enum {
    DIGITS = 20,           /* of the bounds in a certificate */
    ENCLOSURE_DIGITS = 25, /* of the bounds that decide the last digits of a claim */
    REACH_DIGITS = 10,     /* of `stable_up_to` */
    MOST_STATES = 100      /* each box costs the cube of this */
};
static const double USUAL_WORK = 4e8;   /* multiplications */
static const double EXTRA_WORK = 2e7;   /* for what the statement does not need */
static const double GUESS_ERROR = 1e-4; /* relative: far more than a computed crossing is off */

/* A root grazes the axis if Re lambda' is below this share of |lambda'|. */
static const double GRAZING = 1e-4;
/* The share of the way by which a failed proof stops short: of any point, and of a grazing root. */
static const double STOP_SHORT = 1e-6, STOP_SHORT_OF_GRAZING = 1e-2;

/* The relative distance from a multiple crossing at which the roots on its two sides are counted.
 */
static const double BRACKET = 1e-10;

typedef struct prover {
    const tc_proof_request *request;
    tc_certificate *certificate;
    tc_balls balls;
    tc_segment segment;
    tc_ball_delta delta;
    tc_cover cover;
    tc_crossing_proof crossing;
    tc_interval from, to; /* hold the ends of the scan */
    double reached;       /* all is proved up to here, and at first this is from.lower */
    arb_ptr start;        /* the equilibrium there */
    int unstable;         /* and the number of roots to the right of the axis */
    arb_ptr scratch;
    tc_arena *arena; /* the certificate's */
    double radius;   /* of the roots at the start */
    int digits;
    bool stopped;
} prover;

/* Only the first failure is kept: the steps after it merely save what they can. */
static bool fail(prover *p, const char *step, const char *reason)
{
    bool spent = p->balls.work_left < 0;
    if (!p->certificate->failed_step && !p->certificate->proved) {
        p->certificate->failed_step = spent ? "effort" : step;
        p->certificate->reason = spent ? "the limit on the work was reached" : reason;
    }
    return false;
}

static bool passed(prover *p, tc_obstacle obstacle)
{
    switch (obstacle) {
    case TC_NO_OBSTACLE:
        return true;
    case TC_BRANCH_IN_DOUBT:
        return fail(p, "branch",
                    "the equilibrium cannot be followed: it ends, meets another, or is not smooth");
    case TC_DELAY_IN_DOUBT:
        return fail(p, "delays",
                    "a delay is negative, or too near zero to tell; shorten the scan a little");
    default:
        p->stopped = obstacle == TC_STOPPED;
        return fail(p, "stability",
                    "a root meets the imaginary axis on the way, or comes too near to tell");
    }
}

static tc_interval enclose_end(prover *p, double value, const char *text)
{
    char shortest[TC_NUMBER_SIZE] = "";
    if (!text && isfinite(value))
        tc_number_format(value, shortest);
    tc_ball_from_text(p->scratch, text ? text : shortest, &p->balls);
    return tc_ball_interval(p->scratch);
}

static void keep_equilibrium(prover *p, arb_srcptr x)
{
    const tc_model *model = p->request->model;
    for (int i = 0; !model->source.characteristic.text && i < model->states; i++)
        p->certificate->equilibrium[i] = tc_ball_enclosure(x + i, p->digits);
}

/* The typed start need not be a double: the proof begins at the double just below it. */
static bool enclose_start(prover *p)
{
    const tc_proof_request *r = p->request;
    p->from = enclose_end(p, r->scan.from, r->from_text);
    p->to = enclose_end(p, r->scan.to, r->to_text);
    double value = p->reached = p->from.lower;
    if (!isfinite(p->to.upper - value) || p->to.upper < value)
        return fail(p, "equilibrium", "the ends of the scan cannot be enclosed");
    if (!tc_segment_begin(&p->segment, value, r->state, p->start) ||
        !tc_segment_extend(&p->segment, value, p->start, p->from))
        return fail(p, "equilibrium",
                    "the equilibrium at the start cannot be enclosed: it is not isolated, or the "
                    "equations or their kernels are not smooth there");
    if (!r->crossing)
        keep_equilibrium(p, p->segment.tube);
    return tc_segment_has_valid_lags(&p->segment, p->from) || passed(p, TC_DELAY_IN_DOUBT);
}

static tc_cover *rewind_cover(prover *p)
{
    p->cover.reached = p->reached;
    _arb_vec_set(p->cover.state, p->start, p->request->model->states);
    return &p->cover;
}

static bool keep_normal_form(prover *p, tc_crossing_bounds *bounds)
{
    const tc_model *model = p->request->model;
    arb_ptr c1 = p->scratch;
    arb_ptr squares = p->scratch + 2;
    bounds->squares = TC_NEW(p->arena, tc_enclosure, model->states);
    bounds->delays = TC_NEW(p->arena, tc_enclosure, model->terms);
    bounds->delay_rates = TC_NEW(p->arena, tc_enclosure, model->terms);
    if (p->arena->failed || !tc_ball_normal_form(&p->crossing, (acb_ptr)c1, squares))
        return false;
    bounds->re_c1 = tc_ball_enclosure(c1, p->digits);
    bounds->im_c1 = tc_ball_enclosure(c1 + 1, p->digits);
    arb_div(c1, c1, p->crossing.omega, TC_PRECISION);
    bounds->l1 = tc_ball_enclosure(c1, p->digits);
    for (int i = 0; i < model->states; i++)
        bounds->squares[i] = tc_ball_enclosure(squares + i, p->digits);
    for (int k = 0; k < model->terms; k++) {
        bounds->delays[k] = tc_ball_enclosure(p->segment.whole.operands[k], p->digits);
        bounds->delay_rates[k] = tc_ball_enclosure(p->segment.rates.operands[k], p->digits);
    }
    return true;
}

/* The box stays within `reach` of the guess. */
static bool prove_crossing(prover *p, const tc_crossing *guess, double reach,
                           tc_crossing_bounds *bounds)
{
    static const char *const doubts[] = {
        [TC_HOPF] = "the crossing cannot be shown to be simple and transversal",
        [TC_STEADY] =
            "the steady crossing cannot be enclosed; another equilibrium may meet this one",
        [TC_TANGENT] = "a root touches the imaginary axis without crossing it"};
    tc_crossing_proof *c = &p->crossing;
    bool asked = guess == p->request->crossing;
    if (guess->multiplicity > 1 || !tc_crossing_prove(c, guess, p->cover.state, reach))
        return fail(p, "crossing", doubts[guess->kind]);
    bounds->value = tc_ball_enclosure(c->value, p->digits);
    bounds->omega = tc_ball_enclosure(c->omega, p->digits);
    bounds->speed = tc_ball_enclosure(acb_realref(c->dlambda), p->digits);
    bounds->drift = tc_ball_enclosure(acb_imagref(c->dlambda), p->digits);
    if (asked)
        keep_equilibrium(p, p->segment.tube);
    if (guess->omega > 0 && tc_model_has_normal_form(p->request->model) &&
        !keep_normal_form(p, bounds) && asked)
        fail(p, "normal_form",
             "l1 cannot be enclosed: there is a resonance, or no third derivative");
    return true;
}

/* Proves that no root meets the axis from where the proof is up to the goal, but in the exempt
 * boxes. */
static bool exclude_roots(prover *p, double goal)
{
    return passed(p, tc_cover_exclude_roots(rewind_cover(p), goal, p->radius));
}

static void move_to_cover(prover *p)
{
    p->reached = p->cover.reached;
    _arb_vec_set(p->start, p->cover.state, p->request->model->states);
}

/* After a failure near `value`, a stable start is still worth proving up to there. The boxes near a
 * root that only touches the axis shrink as the square of their distance, so the proof stops
 * further from it. */
static bool stop_short(prover *p, const tc_crossing *guess, double value)
{
    bool grazing = guess && fabs(creal(guess->dlambda)) <= GRAZING * cabs(guess->dlambda);
    rewind_cover(p);
    if (!p->stopped && p->unstable == 0 && p->certificate->crossing_count == 0)
        exclude_roots(p, value -
                             (grazing ? STOP_SHORT_OF_GRAZING : STOP_SHORT) * (value - p->reached));
    return false;
}

static bool pass_simple(prover *p, const tc_crossing *guess, tc_crossing_bounds *bounds)
{
    if (!passed(p, tc_cover_follow(rewind_cover(p), guess->value)))
        return stop_short(p, guess, p->cover.reached);
    if (!prove_crossing(p, guess, (guess->value - tc_max(p->reached, p->from.upper)) / 8, bounds))
        return stop_short(p, guess, guess->value);
    p->cover.exempt[1] = p->cover.exempt[0];
    p->cover.exempt[0] = p->crossing.box;
    if (!exclude_roots(p, bounds->value.upper))
        return false;
    int change = (guess->omega > 0 ? 2 : 1) * (bounds->speed.upper > 0 ? 1 : -1);
    bounds->unstable_after = p->unstable + change;
    /* No more roots can leave than there are: this is a check of the code. */
    return bounds->unstable_after >= 0 || fail(p, "crossing", "the root moves to the left");
}

/* Where several roots cross at once, they are counted afresh just past the place. */
static bool pass_multiple(prover *p, const tc_crossing *guess, tc_crossing_bounds *bounds)
{
    double margin = BRACKET * tc_max(fabs(guess->value), guess->value - p->reached);
    tc_interval around = {tc_max(guess->value - margin, p->reached), guess->value + margin};
    tc_interval past = {around.upper, around.upper};
    if (!exclude_roots(p, around.lower))
        return false;
    bool followed = passed(p, tc_cover_follow(&p->cover, around.upper));
    if (followed && guess == p->request->crossing &&
        tc_segment_extend(&p->segment, past.upper, p->cover.state, around))
        keep_equilibrium(p, p->segment.tube);
    int count = followed && tc_segment_extend(&p->segment, past.upper, p->cover.state, past)
                    ? tc_winding_count(&p->delta, &(double){0})
                    : -1;
    if (count < 0 || count == p->unstable) {
        p->cover.reached = around.lower;
        return fail(p, "crossing",
                    "several roots meet the axis at once, and cannot be counted past it");
    }
    tc_ball_from_interval(p->scratch, around);
    bounds->value = tc_ball_enclosure(p->scratch, p->digits);
    bounds->unstable_after = count;
    return true;
}

/* Takes the proof just past the next crossing. */
static bool pass_crossing(prover *p, const tc_crossing *guess)
{
    tc_certificate *certificate = p->certificate;
    tc_crossing_bounds bounds = {.unstable_before = -1, .unstable_after = -1};
    if (!(guess->value > tc_max(p->reached, p->from.upper) && isfinite(guess->value) &&
          guess->omega >= 0))
        return fail(p, "crossing",
                    "the crossing is not past the start of the scan, or the last crossing");
    bool done = (guess->multiplicity > 1 ? pass_multiple : pass_simple)(p, guess, &bounds);
    if (done) {
        bounds.unstable_before = p->unstable;
        p->unstable = bounds.unstable_after;
        certificate->crossings[certificate->crossing_count++] = bounds;
        move_to_cover(p);
    }
    if (guess == p->request->crossing)
        certificate->at = bounds;
    return done;
}

static bool pass_to_end(prover *p)
{
    if (p->reached >= p->to.upper && p->certificate->crossing_count > 0)
        return true;
    if (!passed(p, tc_cover_follow(rewind_cover(p), p->to.upper)))
        return stop_short(p, NULL, p->cover.reached);
    return p->certificate->every_delay || exclude_roots(p, p->to.upper);
}

static void keep_reach(prover *p)
{
    const tc_certificate *c = p->certificate;
    double reached = tc_min(p->cover.reached, p->cover.exempt[0].values.lower);
    if (c->crossing_count > 0)
        reached = nextafter(c->crossings->value.lower, -INFINITY);
    arb_set_d(p->scratch, reached);
    if (c->unstable_at_start == 0 && reached > p->from.upper)
        p->certificate->stable_up_to = tc_ball_enclosure(p->scratch, REACH_DIGITS);
}

static tc_statement statement_of(const tc_proof_request *request, int unstable_at_start)
{
    const tc_crossing *c = request->crossing;
    if (!c)
        return unstable_at_start > 0 ? TC_UNSTABLE_THROUGHOUT : TC_STABLE_THROUGHOUT;
    if (c->multiplicity > 1)
        return TC_MULTIPLE_CROSSING;
    if (unstable_at_start > 0 || request->earlier > 0)
        return c->omega > 0 ? TC_HOPF_CROSSING : TC_STEADY_CROSSING;
    return c->omega > 0 ? TC_FIRST_HOPF : TC_FIRST_STEADY;
}

static void try_every_delay(prover *p)
{
    double work = p->balls.work_left;
    p->balls.work_left = tc_min(work, EXTRA_WORK);
    p->certificate->every_delay = tc_no_delay_reaches_axis(&p->delta, p->radius);
    p->balls.work_left = work;
}

static void prove(prover *p)
{
    const tc_proof_request *r = p->request;
    tc_certificate *certificate = p->certificate;
    if (!enclose_start(p))
        return;
    p->unstable = certificate->unstable_at_start = tc_winding_count(&p->delta, &p->radius);
    certificate->statement = statement_of(r, p->unstable);
    if (p->unstable < 0) {
        fail(p, "start", "a root is on the imaginary axis at the start, or too near to tell");
        return;
    }
    if (r->every_delay && !r->crossing)
        try_every_delay(p);
    rewind_cover(p);
    bool going = r->crossing || (certificate->complete = pass_to_end(p));
    for (int k = -r->earlier; r->crossing && going && k <= 0; k++)
        going = pass_crossing(p, r->crossing + k);
    certificate->proved = going && !certificate->failed_step;
    if (!certificate->proved)
        keep_reach(p);
    if (!certificate->proved || !r->crossing || !r->go_on)
        return;
    p->balls.work_left = EXTRA_WORK;
    for (int k = 1; going && k <= r->later; k++)
        going = pass_crossing(p, r->crossing + k);
    certificate->complete = going && pass_to_end(p);
}

static void enclose(prover *p)
{
    const tc_crossing *guess = p->request->crossing;
    if (!enclose_start(p) || !guess)
        return;
    rewind_cover(p);
    prove_crossing(p, guess, GUESS_ERROR * fabs(guess->value), &p->certificate->at);
}

static bool set_up(prover *p)
{
    p->segment = tc_segment_new(p->request, &p->balls);
    p->delta = tc_ball_delta_new(&p->segment);
    p->cover = tc_cover_new(&p->delta, p->request);
    p->crossing = tc_crossing_proof_new(&p->delta);
    p->start = tc_balls_real(&p->balls, p->request->model->states);
    p->scratch = tc_balls_real(&p->balls, 2 + p->request->model->states);
    return !p->balls.arena.failed;
}

tc_status tc_proof_check_terms(const tc_model *model, tc_error *error)
{
    static const char scope[] =
        "proofs take discrete, distributed and state-dependent delays, and not";
    const tc_source *source = &model->source;
    for (int k = 1; k < model->terms; k++) {
        const tc_term *term = &model->term_list[k];
        bool neutral = term->op == &tc_derivative && k < model->typed_terms;
        if (neutral || !term->op->ball)
            return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: %s %s %.200s", source->path, term->line,
                           scope,
                           neutral             ? "the neutral term"
                           : term->op->spatial ? "diffusion, as in"
                                               : "a fractional order, as in",
                           term->text);
    }
    const tc_setting *last = &source->equations.items[model->states - 1];
    if (source->constraint_count > 0)
        return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: %s the constraint on %s; eliminate it",
                       source->path, last->line, scope, last->name);
    return TC_OK;
}

tc_status tc_certify(const tc_proof_request *request, tc_certificate *certificate, tc_arena *arena)
{
    *certificate = (tc_certificate){
        .statement = statement_of(request, 0),
        .unstable_at_start = -1,
        .crossings = TC_NEW(arena, tc_crossing_bounds, request->earlier + 1 + request->later),
        .at = {.unstable_before = -1, .unstable_after = -1},
        .equilibrium = TC_NEW(arena, tc_enclosure, request->model->states),
    };
    if (!certificate->equilibrium || !certificate->crossings)
        return TC_NO_MEMORY;
    if (tc_proof_check_terms(request->model, &(tc_error){0}) != TC_OK)
        return TC_BAD_INPUT;
    prover p = {.request = request,
                .certificate = certificate,
                .arena = arena,
                .digits = request->enclose_only ? ENCLOSURE_DIGITS : DIGITS};
    p.balls.work_left = USUAL_WORK * (request->effort > 0 ? request->effort : 1);

    locale_t previous = tc_locale_enter();
    if (request->model->states > MOST_STATES)
        fail(&p, "effort", "the prover takes at most 100 states");
    else if (set_up(&p))
        (request->enclose_only ? enclose : prove)(&p);
    tc_locale_leave(previous);

    tc_status status = arena->failed ? TC_NO_MEMORY : tc_arena_status(&p.balls.arena);
    tc_balls_release(&p.balls);
    if (status == TC_OK && p.stopped)
        status = TC_INTERRUPTED;
    certificate->proved &= status == TC_OK;
    return status == TC_OK && !certificate->proved ? TC_UNCERTAIN : status;
}
