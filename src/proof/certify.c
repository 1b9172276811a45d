/* The roots of a retarded equation move continuously, and none comes from infinity to the right of
 * the axis. So their number there is counted once, at the start, and changes only where one is on
 * the axis; and that is shown to happen at the crossing alone. */
#include "base/number.h"
#include "proof/crossing_proof.h"

enum {
    DIGITS = 20,           /* of the bounds in a certificate */
    ENCLOSURE_DIGITS = 25, /* of the bounds that decide the last digits of a claim */
    REACH_DIGITS = 10,     /* of `stable_up_to` */
    MOST_STATES = 100      /* each box costs the cube of this */
};
static const double USUAL_WORK = 4e8;   /* multiplications */
static const double GUESS_ERROR = 1e-4; /* relative: far more than a computed crossing is off */

/* A root grazes the axis if Re lambda' is below this share of |lambda'|. */
static const double GRAZING = 1e-4;
/* The share of the way by which a failed proof stops short: of any point, and of a grazing root. */
static const double STOP_SHORT = 1e-6, STOP_SHORT_OF_GRAZING = 1e-2;

typedef struct prover {
    const tc_proof_request *request;
    tc_certificate *certificate;
    tc_balls balls;
    tc_segment segment;
    tc_ball_delta delta;
    tc_cover cover;
    tc_crossing_proof crossing;
    tc_interval from, to; /* hold the ends of the scan */
    arb_ptr start;        /* the equilibrium at from.lower */
    arb_ptr scratch;
    double radius; /* of the roots there */
    int digits;
    bool stopped;
} prover;

/* Only the first failure is kept: the steps after it merely save what they can. */
static bool fail(prover *p, const char *step, const char *reason)
{
    bool spent = p->balls.work_left < 0;
    if (!p->certificate->failed_step) {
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
    for (int i = 0; i < p->request->model->states; i++)
        p->certificate->equilibrium[i] = tc_ball_enclosure(x + i, p->digits);
}

/* The typed start need not be a double: the proof begins at the double just below it. */
static bool enclose_start(prover *p)
{
    const tc_proof_request *r = p->request;
    p->from = enclose_end(p, r->scan.from, r->from_text);
    p->to = enclose_end(p, r->scan.to, r->to_text);
    double value = p->from.lower;
    if (!isfinite(p->to.upper - value) || p->to.upper < value)
        return fail(p, "equilibrium", "the ends of the scan cannot be enclosed");
    if (!tc_segment_begin(&p->segment, value, r->state, p->start) ||
        !tc_segment_extend(&p->segment, value, p->start, p->from))
        return fail(p, "equilibrium",
                    "the equilibrium at the start cannot be enclosed: it is not isolated, or the "
                    "equations are not smooth there");
    if (!r->crossing)
        keep_equilibrium(p, p->segment.tube);
    return tc_segment_has_valid_lags(&p->segment, p->from) || passed(p, TC_DELAY_IN_DOUBT);
}

static tc_cover *rewind_cover(prover *p)
{
    p->cover.reached = p->from.lower;
    _arb_vec_set(p->cover.state, p->start, p->request->model->states);
    return &p->cover;
}

/* The box stays within `reach` of the guess. */
static bool prove_crossing(prover *p, double reach)
{
    static const char *const doubts[] = {
        [TC_HOPF] = "the crossing cannot be shown to be simple and transversal",
        [TC_STEADY] =
            "the steady crossing cannot be enclosed; another equilibrium may meet this one",
        [TC_TANGENT] = "a root touches the imaginary axis without crossing it"};
    const tc_crossing *guess = p->request->crossing;
    tc_crossing_proof *c = &p->crossing;
    if (guess->multiplicity > 1)
        return fail(p, "crossing", "several roots cross at once, so the crossing is not simple");
    if (!tc_crossing_prove(c, guess, p->cover.state, reach))
        return fail(p, "crossing", doubts[guess->kind]);
    p->certificate->value = tc_ball_enclosure(c->value, p->digits);
    p->certificate->omega = tc_ball_enclosure(c->omega, p->digits);
    p->certificate->speed = tc_ball_enclosure(acb_realref(c->dlambda), p->digits);
    keep_equilibrium(p, p->segment.tube);
    if (guess->omega == 0)
        return true;
    if (tc_ball_normal_form(c, p->scratch))
        p->certificate->l1 = tc_ball_enclosure(p->scratch, p->digits);
    else
        fail(p, "normal_form",
             "l1 cannot be enclosed: there is a resonance, or no third derivative");
    return true;
}

/* Where to stop short of a point that could not be passed. The boxes near a root that only touches
 * the axis shrink as the square of their distance, so the proof stops further from it. */
static double short_of(const prover *p, double value)
{
    const tc_crossing *guess = p->request->crossing;
    bool grazing = guess && fabs(creal(guess->dlambda)) <= GRAZING * cabs(guess->dlambda);
    return value - (grazing ? STOP_SHORT_OF_GRAZING : STOP_SHORT) * (value - p->from.lower);
}

/* Follows the branch, and proves the crossing if there is one. Returns the value up to which roots
 * are to be excluded from the axis. */
static double prove_end(prover *p)
{
    const tc_crossing *guess = p->request->crossing;
    if (guess && !(guess->value > p->from.upper && isfinite(guess->value) && guess->omega >= 0)) {
        fail(p, "crossing", "the crossing is not past the start of the scan");
        return p->from.lower;
    }
    if (!passed(p, tc_cover_follow(rewind_cover(p), guess ? guess->value : p->to.upper)))
        return short_of(p, p->cover.reached);
    if (!guess)
        return p->to.upper;
    if (!prove_crossing(p, (guess->value - p->from.upper) / 8))
        return short_of(p, guess->value);
    p->cover.exempt = p->crossing.box;
    return p->certificate->value.upper;
}

static void keep_reach(prover *p)
{
    double reached = tc_min(p->cover.reached, p->cover.exempt.values.lower);
    arb_set_d(p->scratch, reached);
    if (p->certificate->unstable_at_start == 0 && reached > p->from.upper)
        p->certificate->stable_up_to = tc_ball_enclosure(p->scratch, REACH_DIGITS);
}

static void prove(prover *p)
{
    tc_certificate *certificate = p->certificate;
    if (!enclose_start(p))
        return;
    certificate->unstable_at_start = tc_winding_count(&p->delta, &p->radius);
    if (certificate->unstable_at_start < 0) {
        fail(p, "start", "a root is on the imaginary axis at the start, or too near to tell");
        return;
    }
    bool unstable = certificate->unstable_at_start > 0;
    if (unstable && !p->request->crossing)
        certificate->statement = TC_UNSTABLE_THROUGHOUT;
    else if (unstable)
        fail(p, "start", "the equilibrium is unstable at the start; begin where it is stable");
    double goal = prove_end(p);
    if (p->stopped || (unstable && certificate->failed_step))
        return;
    bool excluded = passed(p, tc_cover_exclude_roots(rewind_cover(p), goal, p->radius));

    /* A root that was on the left can only be moving right: this is a check of the code. */
    if (excluded && certificate->speed.known && !(certificate->speed.lower >= 0))
        fail(p, "crossing", "the root moves to the left");
    certificate->proved = !certificate->failed_step;
    if (!certificate->proved)
        keep_reach(p);
}

static void enclose(prover *p)
{
    if (!enclose_start(p) || !p->request->crossing)
        return;
    rewind_cover(p);
    prove_crossing(p, GUESS_ERROR * fabs(p->request->crossing->value));
}

static bool set_up(prover *p)
{
    p->segment = tc_segment_new(p->request, &p->balls);
    p->delta = tc_ball_delta_new(&p->segment);
    p->cover = tc_cover_new(&p->delta, p->request);
    p->crossing = tc_crossing_proof_new(&p->delta);
    p->start = tc_balls_real(&p->balls, p->request->model->states);
    p->scratch = tc_balls_real(&p->balls, 1);
    return !p->balls.arena.failed;
}

tc_status tc_proof_check_terms(const tc_model *model, tc_error *error)
{
    for (const tc_term *term = model->term_list; term < model->term_list + model->terms; term++)
        if (!term->op->ball)
            return TC_FAIL(error, TC_BAD_INPUT,
                           "%s:%d: --certify takes only discrete delays, and not %.200s",
                           model->source.path, term->line, term->text);
    return TC_OK;
}

tc_status tc_certify(const tc_proof_request *request, tc_certificate *certificate, tc_arena *arena)
{
    *certificate = (tc_certificate){
        .statement = TC_STABLE_THROUGHOUT,
        .unstable_at_start = -1,
        .equilibrium = TC_NEW(arena, tc_enclosure, request->model->states),
    };
    if (!certificate->equilibrium)
        return TC_NO_MEMORY;
    if (tc_proof_check_terms(request->model, &(tc_error){0}) != TC_OK)
        return TC_BAD_INPUT;
    if (request->crossing)
        certificate->statement = request->crossing->omega > 0 ? TC_FIRST_HOPF : TC_FIRST_STEADY;
    prover p = {.request = request,
                .certificate = certificate,
                .digits = request->enclose_only ? ENCLOSURE_DIGITS : DIGITS};
    p.balls.work_left = USUAL_WORK * (request->effort > 0 ? request->effort : 1);

    locale_t previous = tc_locale_enter();
    if (request->model->states > MOST_STATES)
        fail(&p, "effort", "the prover takes at most 100 states");
    else if (set_up(&p))
        (request->enclose_only ? enclose : prove)(&p);
    tc_locale_leave(previous);

    tc_status status = tc_arena_status(&p.balls.arena);
    tc_balls_release(&p.balls);
    if (status == TC_OK && p.stopped)
        status = TC_INTERRUPTED;
    certificate->proved &= status == TC_OK;
    return status == TC_OK && !certificate->proved ? TC_UNCERTAIN : status;
}
