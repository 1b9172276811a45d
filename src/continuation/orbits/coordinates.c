/* Which states have a lower bound that they cannot reach, and are kept as logarithms of their
 * height above it. That is a guess from samples of the equations. A wrong one cannot spoil an
 * orbit, only end the branch where the state reaches the bound. */
#include "base/random.h"
#include "continuation/orbits/family.h"

enum { SAMPLES = 200, SECANT_STEPS = 30 };

/* Where the arguments of f are sampled. */
static const double LEAST_LOG = -8; /* of the height, over that of the equilibrium */
static const double MOST_LOG = 3;
static const double SPREAD = 9; /* of other states, in their scales */

/* A state stays positive if, at this part of its equilibrium value, it falls no faster than
 * NO_RATE times that value in a unit of phase. */
static const double NEARLY_ZERO = 1e-30;
static const double NO_RATE = 1e-20;

/* Heights of the equilibrium above a bound, in the state's scale. */
static const double LEAST_POSITIVE = 1e-9; /* above zero */
static const double LEAST_HEIGHT = 1e-3;   /* above another bound */
static const double MOST_HEIGHT = 1e3;

/* The scale of a logarithm is at most this. */
static const double MOST_LOG_SCALE = 2;

typedef struct sampler {
    tc_family *family;
    tc_coordinates coordinates;
    const double *state; /* at the Hopf point */
    tc_scan range;       /* of the parameter */
    tc_random random;
} sampler;

/* Puts the parameter and the arguments of f anywhere that they may be. */
static void draw_sample(sampler *s)
{
    tc_family *f = s->family;
    const tc_model *model = f->continuer.model;
    f->orbit.inputs[s->range.parameter] = tc_random_uniform(&s->random, s->range.from, s->range.to);
    for (int a = 0; a < model->arguments; a++) {
        int j = model->argument_list[a].state;
        double bound = s->coordinates.bound[j];
        f->orbit.inputs[model->first_argument + a] =
            s->coordinates.logarithmic[j]
                ? bound + (s->state[j] - bound) *
                              exp(tc_random_uniform(&s->random, LEAST_LOG, MOST_LOG))
                : s->state[j] + f->first_scale[j] * tc_random_uniform(&s->random, -SPREAD, SPREAD);
    }
}

/* The rate of state i when it has the value x. */
static double rate_at(sampler *s, int i, double x)
{
    tc_collocation *c = &s->family->orbit;
    c->inputs[c->model->first_argument + i] = x;
    tc_tape_run(&c->model->rhs, c->inputs, c->registers);
    return c->registers[c->model->rhs.outputs[i]];
}

static bool stays_positive(sampler *s, int i)
{
    double omega = cimag(s->family->hopf.root.value);
    for (int sample = 0; sample < SAMPLES; sample++) {
        draw_sample(s);
        if (rate_at(s, i, NEARLY_ZERO * s->state[i]) < -NO_RATE * omega * s->state[i])
            return false;
    }
    return true;
}

/* A value below the equilibrium at which state i rests, wherever the others are: -1 in Wright's
 * equation. NaN if the secant method finds none. There is no bracket for it, and the rate
 * must vanish exactly. */
static double find_lower_bound(sampler *s, int i)
{
    double amplitude = s->family->first_scale[i];
    double old = s->state[i] - amplitude;
    double x = old - amplitude;
    draw_sample(s);
    for (int k = 0; k < SECANT_STEPS; k++) {
        double rate = rate_at(s, i, x);
        double step = rate * (x - old) / (rate - rate_at(s, i, old));
        if (!isfinite(step))
            break;
        old = x;
        x -= step;
    }
    for (int sample = 0; sample < SAMPLES; sample++) {
        draw_sample(s);
        if (rate_at(s, i, x) != 0)
            return NAN;
    }
    double height = s->state[i] - x;
    return height > LEAST_HEIGHT * amplitude && height < MOST_HEIGHT * amplitude ? x : NAN;
}

/* The part of the scan within one scale of this value. Samples from all of a very wide scan would
 * say nothing of where the orbits are. */
static tc_scan range_near(const tc_window *window, double value)
{
    tc_scan scan = window->ranges[0];
    double scale = tc_window_scale(window, 0, value);
    return (tc_scan){scan.parameter, tc_max(scan.from, value - scale),
                     tc_min(scan.to, value + scale)};
}

void tc_family_choose_coordinates(tc_family *f)
{
    const double *state = f->hopf.at.state;
    tc_scan range = range_near(&f->continuer.window, f->hopf.at.value);
    sampler s = {f, f->orbit.coordinates, state, range, {1}};
    bool *logarithmic = s.coordinates.logarithmic;
    double *bound = s.coordinates.bound;
    int n = f->continuer.model->states;
    for (int j = 0; j < n; j++) {
        logarithmic[j] = state[j] > LEAST_POSITIVE * f->first_scale[j];
        bound[j] = 0;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (int j = 0; j < n; j++) {
            if (logarithmic[j] && !stays_positive(&s, j)) {
                logarithmic[j] = false;
                changed = true;
            }
        }
    }
    for (int j = 0; j < n; j++) {
        double found = logarithmic[j] ? NAN : find_lower_bound(&s, j);
        if (!isnan(found)) {
            logarithmic[j] = true;
            bound[j] = found;
        }
    }
    for (int j = 0; j < n; j++) {
        f->first_level[j] = logarithmic[j] ? log(state[j] - bound[j]) : state[j];
        if (logarithmic[j])
            f->first_scale[j] = tc_min(f->first_scale[j] / (state[j] - bound[j]), MOST_LOG_SCALE);
    }
}
