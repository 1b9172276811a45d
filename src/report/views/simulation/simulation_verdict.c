/* The summary of a run, in one sentence. */
#include "base/digits.h"
#include "report/views/simulation/simulation.h"

enum { NAMED = 3 }; /* states in a list */
enum { FIGURE_DIGITS = 6, STATE_DIGITS = 7, ROUGH_DIGITS = 4 };

typedef struct wording {
    const tc_model *model;
    const tc_summary *summary;
    tc_arena *arena;
} wording;

static const char *figure(const wording *w, double value, double error, int most)
{
    return tc_arena_printf(w->arena, "%.*g", tc_digits(value, error, most), value);
}

static const char *period(const wording *w, int most)
{
    return figure(w, w->summary->period, w->summary->errors.period, most);
}

static int count_with(const wording *w, tc_trend trend)
{
    int count = 0;
    for (int i = 0; i < w->model->states; i++)
        count += w->summary->trends[i] == trend;
    return count;
}

/* The states that have a trend, with their verb: "x is", or "x, y, z and 2 more are". */
static const char *clause(const wording *w, tc_trend trend, const char *singular,
                          const char *plural)
{
    int count = count_with(w, trend);
    const char *text = "";
    for (int i = 0, named = 0; i < w->model->states && named < NAMED; i++) {
        if (w->summary->trends[i] != trend)
            continue;
        const char *joint = ++named == count ? " and " : ", ";
        text = tc_arena_printf(w->arena, "%s%s%s", text, named > 1 ? joint : "",
                               w->model->state_names[i]);
    }
    if (count > NAMED)
        text = tc_arena_printf(w->arena, "%s and %d more", text, count - NAMED);
    return tc_arena_printf(w->arena, "%s %s", text, count == 1 ? singular : plural);
}

static const char *describe_equilibrium(const wording *w)
{
    const tc_summary *s = w->summary;
    const char *state = tc_model_describe_digits(w->model, s->equilibrium, s->errors.equilibrium,
                                                 STATE_DIGITS, w->arena);
    if (s->stability.unstable > 0)
        return tc_arena_printf(
            w->arena, "the equilibrium %s, which is unstable: a small disturbance would end that",
            state);
    bool stable = s->stability.unstable == 0 && s->stability.on_axis == 0;
    return tc_arena_printf(w->arena, "the %sequilibrium %s", stable ? "stable " : "", state);
}

/* Of the states that have a trend. */
static const char *describe_ranges(const wording *w, tc_trend trend)
{
    const tc_summary *s = w->summary;
    const char *text = "";
    for (int i = 0, named = 0; i < w->model->states && named < NAMED; i++)
        if (s->trends[i] == trend)
            text = tc_arena_printf(w->arena, "%s%s%s in [%s, %s]", text, named++ ? ", " : "",
                                   w->model->state_names[i],
                                   figure(w, s->min[i], s->errors.min[i], FIGURE_DIGITS),
                                   figure(w, s->max[i], s->errors.max[i], FIGURE_DIGITS));
    bool more = count_with(w, trend) > NAMED;
    return more ? tc_arena_printf(w->arena, "%s, ...", text) : text;
}

static const char *describe_cycle(const wording *w)
{
    const char *subject = "the run settled on a cycle of";
    if (count_with(w, TC_TREND_DYING) > 0)
        subject = tc_arena_printf(w->arena, "in this run %s, and %s with",
                                  clause(w, TC_TREND_DYING, "dies out", "die out"),
                                  clause(w, TC_TREND_REPEATING, "cycles", "cycle"));
    const char *text =
        tc_arena_printf(w->arena, "%s period %s, with %s", subject, period(w, FIGURE_DIGITS),
                        describe_ranges(w, TC_TREND_REPEATING));
    if (count_with(w, TC_TREND_STEADY) == 0)
        return text;
    return tc_arena_printf(w->arena, "%s; %s steady", text,
                           clause(w, TC_TREND_STEADY, "is", "are"));
}

static const char *describe_motion(const wording *w)
{
    const tc_summary *s = w->summary;
    if (count_with(w, TC_TREND_REPEATING) > 0)
        return tc_arena_printf(w->arena, "%s with a period of about %s",
                               clause(w, TC_TREND_REPEATING, "cycles", "cycle"),
                               period(w, ROUGH_DIGITS));
    if (s->behaviour == TC_BEHAVIOUR_IRREGULAR)
        return "it oscillates without repeating (a transient, a torus or chaos: 'lyapunov' tells)";
    if (s->behaviour != TC_BEHAVIOUR_DRIFTING)
        return tc_arena_printf(w->arena, "an oscillation with a period of about %s is still %s",
                               period(w, ROUGH_DIGITS), tc_behaviour_name(s->behaviour));
    return s->has_loops ? "it oscillates about a level that drifts"
                        : "it is still moving, with too few cycles to judge";
}

/* Adds the states that change one way. Within an oscillation that shrinks or grows as a whole, only
 * those that go against it are worth naming. */
static const char *add_trends(const wording *w, const char *text)
{
    tc_behaviour behaviour = w->summary->behaviour;
    bool whole = count_with(w, TC_TREND_REPEATING) == 0;
    if (count_with(w, TC_TREND_DYING) > 0)
        text = tc_arena_printf(w->arena, "%s; %s", text,
                               clause(w, TC_TREND_DYING, "dies out", "die out"));
    for (tc_trend trend = TC_TREND_GROWING; trend <= TC_TREND_FALLING; trend++) {
        bool implied = (behaviour == TC_BEHAVIOUR_GROWING && trend == TC_TREND_GROWING) ||
                       (behaviour == TC_BEHAVIOUR_SHRINKING && trend == TC_TREND_SHRINKING);
        if (count_with(w, trend) > 0 && !(whole && implied))
            text = tc_arena_printf(w->arena, "%s; %s still %s", text, clause(w, trend, "is", "are"),
                                   tc_trend_name(trend));
    }
    return text;
}

static void gather_state(const tc_summary *whole, int state, int points, tc_summary *s)
{
    int first = state * points;
    int lowest = first;
    int highest = first;
    int widest = first;
    for (int k = first; k < first + points; k++) {
        lowest = whole->min[k] < whole->min[lowest] ? k : lowest;
        highest = whole->max[k] > whole->max[highest] ? k : highest;
        widest =
            whole->max[k] - whole->min[k] > whole->max[widest] - whole->min[widest] ? k : widest;
    }
    s->min[state] = whole->min[lowest];
    s->errors.min[state] = whole->errors.min[lowest];
    s->max[state] = whole->max[highest];
    s->errors.max[state] = whole->errors.max[highest];
    s->trends[state] = whole->trends[widest];
    s->errors.equilibrium[state] = whole->errors.equilibrium[first];
    if (whole->equilibrium)
        s->equilibrium[state] = whole->equilibrium[first];
}

const tc_summary *tc_simulation_overview(const tc_simulation_report *r, tc_arena *arena)
{
    const tc_summary *whole = &r->simulation.stats.summary;
    int n = r->history.typed->states;
    if (r->history.grid.points == 1)
        return whole;
    tc_summary *s = TC_COPY(arena, tc_summary, whole, 1);
    if (!s)
        return NULL;
    double **vectors[] = {&s->min,        &s->max,        &s->equilibrium,
                          &s->errors.min, &s->errors.max, &s->errors.equilibrium};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        *vectors[k] = *vectors[k] ? TC_NEW(arena, double, n) : NULL;
    s->trends = TC_NEW(arena, tc_trend, n);
    for (int i = 0; !arena->failed && i < n; i++)
        gather_state(whole, i, r->history.grid.points, s);
    return arena->failed ? NULL : s;
}

/* Whether each state has one range and one last value at every point, to a small part of that
 * range. */
static bool is_uniform(const tc_simulation_report *r, const tc_summary *overview)
{
    const tc_summary *s = &r->simulation.stats.summary;
    const double *y = r->simulation.integrator.stepper.y;
    int points = r->history.grid.points;
    for (int k = 0; k < r->model->states; k++) {
        int first = k - k % points;
        double spread = fabs(y[k] - y[first]) + fabs(s->min[k] - s->min[first]) +
                        fabs(s->max[k] - s->max[first]);
        if (spread > TC_DIVERGED * (overview->max[k / points] - overview->min[k / points]))
            return false;
    }
    return true;
}

const char *tc_simulation_verdict(const tc_simulation_report *r, tc_arena *arena)
{
    const tc_summary *s = tc_simulation_overview(r, arena);
    const wording w = {r->history.typed, s, arena};
    bool spatial = r->history.grid.points > 1;
    if (!s)
        return "";
    double time = r->simulation.integrator.stepper.time;
    if (s->behaviour == TC_BEHAVIOUR_FAILED) {
        double error = r->simulation.row_errors[0];
        return tc_arena_printf(arena, "the run stopped early, %s t = %s",
                               isfinite(error) ? "at" : "near",
                               figure(&w, time, error, TC_MOST_DIGITS));
    }
    if (s->behaviour == TC_BEHAVIOUR_EQUILIBRIUM)
        return tc_arena_printf(arena, "the run settled at %s", describe_equilibrium(&w));
    if (s->behaviour == TC_BEHAVIOUR_STEADY && spatial)
        return tc_arena_printf(arena, "the run came to rest, with %s over the domain",
                               describe_ranges(&w, TC_TREND_STEADY));
    if (s->behaviour == TC_BEHAVIOUR_PERIODIC && spatial)
        return tc_arena_printf(arena, "%s; it is %suniform in space", describe_cycle(&w),
                               is_uniform(r, s) ? "" : "not ");
    if (s->behaviour == TC_BEHAVIOUR_STEADY)
        return tc_arena_printf(arena, "the run came to rest at %s",
                               tc_model_describe_digits(r->model,
                                                        r->simulation.integrator.stepper.y,
                                                        s->errors.max, STATE_DIGITS, arena));
    if (s->behaviour == TC_BEHAVIOUR_PERIODIC)
        return describe_cycle(&w);
    const char *text =
        tc_arena_printf(arena, "the run has not settled by t = %g: %s", time, describe_motion(&w));
    if (!s->equilibrium)
        return add_trends(&w, text);
    return tc_arena_printf(arena, "%s, and is closing in on %s", text, describe_equilibrium(&w));
}
