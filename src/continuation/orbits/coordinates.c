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

/* That of an added variable is at least this part of the terms in its formula. */
static const double OF_TERMS = 1e-3;

typedef struct sampler {
    tc_family *family;
    tc_coordinates coordinates;
    const double *state; /* at the start */
    double omega;
    tc_scan range; /* of the parameter */
    tc_random random;
} sampler;

/* Gives the arguments of the added variables the values that they would have if the states that
 * were drawn had always been so. */
static void follow_states(tc_collocation *c)
{
    const tc_orbit_system *system = c->system;
    int n = c->model->states;
    double *values = c->varied;
    for (int pass = n; pass <= system->variables; pass++) {
        if (pass > n)
            tc_tape_run(&system->values, c->inputs, c->registers);
        for (int j = n; j < system->variables; j++) {
            double value = pass > n ? values[j - n] + c->registers[system->values.outputs[j]] : 0;
            values[j - n] = isfinite(value) ? value : 0;
        }
        for (int a = n; a < system->arguments; a++) {
            tc_argument at = system->argument_list[a];
            if (at.state >= n)
                c->inputs[system->first_argument + a] =
                    values[at.state - n] *
                    (tc_is_kernel(c->model, at.term) ? c->kernels[at.term].mass : 1);
        }
    }
}

/* Puts the parameter and the arguments of F anywhere that they may be. */
static void draw_sample(sampler *s)
{
    tc_family *f = s->family;
    const tc_orbit_system *system = f->orbit.system;
    f->orbit.inputs[s->range.parameter] = tc_random_uniform(&s->random, s->range.from, s->range.to);
    for (int a = 0; a < system->arguments; a++) {
        int j = system->argument_list[a].state;
        double bound = s->coordinates.bound[j];
        if (j >= system->model->states)
            continue;
        f->orbit.inputs[system->first_argument + a] =
            s->coordinates.logarithmic[j]
                ? bound + (s->state[j] - bound) *
                              exp(tc_random_uniform(&s->random, LEAST_LOG, MOST_LOG))
                : s->state[j] + f->first_scale[j] * tc_random_uniform(&s->random, -SPREAD, SPREAD);
    }
    follow_states(&f->orbit);
}

/* The rate of state i when it has the value x. */
static double rate_at(sampler *s, int i, double x)
{
    tc_collocation *c = &s->family->orbit;
    c->inputs[c->system->first_argument + i] = x;
    tc_tape_run(&c->system->values, c->inputs, c->registers);
    return c->registers[c->system->values.outputs[i]];
}

static bool stays_positive(sampler *s, int i)
{
    for (int sample = 0; sample < SAMPLES; sample++) {
        draw_sample(s);
        if (rate_at(s, i, NEARLY_ZERO * s->state[i]) < -NO_RATE * s->omega * s->state[i])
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

void tc_family_choose_coordinates(tc_family *f, tc_orbit_place place)
{
    const double *state = place.state;
    tc_scan range = range_near(&f->continuer.window, place.value);
    sampler s = {f, f->orbit.coordinates, state, place.omega, range, {1}};
    bool *logarithmic = s.coordinates.logarithmic;
    double *bound = s.coordinates.bound;
    int n = f->continuer.model->states;
    for (int j = 0; j < n; j++) {
        logarithmic[j] = tc_is_differential(f->orbit.system, j) && place.least[j] > 0 &&
                         state[j] > LEAST_POSITIVE * f->first_scale[j];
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
        double found = logarithmic[j] || !tc_is_differential(f->orbit.system, j)
                           ? NAN
                           : find_lower_bound(&s, j);
        if (found < place.least[j]) {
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

tc_status tc_family_complete(tc_family *f, double enlargement)
{
    tc_collocation *c = &f->orbit;
    const tc_orbit_system *system = c->system;
    double *u = f->continuer.here.u;
    int n = c->model->states;
    if (system->variables == n)
        return TC_OK;
    TC_TRY(tc_collocation_complete(c, u, false));
    TC_TRY(tc_collocation_load(c, u));
    tc_collocation_run(c, u, 0, &system->values);
    tc_tape_sizes(&system->values, c->registers, c->varied);
    for (int j = n; j < system->variables; j++) {
        double min = 0;
        double max = 0;
        tc_mesh_extremes(&c->mesh, u + c->profile, j, &min, &max);
        double scale =
            tc_max(enlargement * (max - min) / 2, OF_TERMS * c->varied[system->values.outputs[j]]);
        f->first_scale[j] = scale > 0 ? scale : 1;
    }
    return TC_OK;
}
