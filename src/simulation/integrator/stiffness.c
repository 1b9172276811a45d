/* A step h that follows a solution of rate r to the tolerance has h r of about tolerance^(1/5). If
 * h times the fastest rate of the equations stays far above that, the solution is slower than they
 * are: they are stiff, and an implicit method can take longer steps. It is kept while it does. */
#include "simulation/integrator/stiffness.h"

enum { PATIENCE = 8, MOST_PATIENCE = 1 << 20 };

/* The product at which equations count as stiff, in units of tolerance^(1/5). */
static const double STIFF_MULTIPLE = 40;

/* A run is finished with explicit steps if so few are left, or so few operations of f in them. */
static const double FEW_STEPS = 300, FEW_OPERATIONS = 5e4;

/* The factors of a larger matrix may fill in, and are taken to cost more in proportion. */
static const double CHEAP_STATES = 2000;

/* Explicit steps at the edge of stability jitter by about the tolerance, and a delay brings that
 * back. Short steps are the solution's own doing only if it bends by so many tolerances in one. */
static const double CLEAR_OF_JITTER = 100;

/* Implicit steps have paid if they were so much longer, for their cost. */
static const double GAIN = 2;

tc_stiffness tc_stiffness_start(tc_method method, const tc_rhs *rhs)
{
    if (rhs->tangents > 0 || rhs->model->fractional)
        method = TC_METHOD_EXPLICIT;
    return (tc_stiffness){.method = method,
                          .implicit = method == TC_METHOD_STIFF,
                          .patience = PATIENCE,
                          .cost = tc_max(rhs->width / CHEAP_STATES, 1)};
}

static bool bends(const tc_stepper *s)
{
    const tc_piece *piece = tc_stepper_trial(s);
    for (int i = 0; i < s->rhs.width; i++)
        if (fabs(piece->c[i][2]) > CLEAR_OF_JITTER * s->tolerance * fabs(piece->c[i][0]))
            return true;
    return false;
}

/* After a change that did not pay, the next takes twice the evidence. */
static void return_to_explicit(tc_stiffness *c, double time)
{
    double mean_length = (time - c->since) / (double)(c->samples * TC_SAMPLE_STEPS);
    if (mean_length > GAIN * c->cost * c->explicit_length)
        c->patience = PATIENCE;
    else if (c->patience < MOST_PATIENCE)
        c->patience *= 2;
}

void tc_stiffness_sample(tc_stiffness *c, const tc_stepper *s, double length, double product,
                         double left)
{
    if (c->method != TC_METHOD_AUTO)
        return;
    double threshold = tc_min(STIFF_MULTIPLE * pow(s->tolerance, 1.0 / 5), TC_STIFF_PRODUCT);
    double few = tc_max(FEW_STEPS, FEW_OPERATIONS / s->rhs.tape.length);
    bool favours_change = c->implicit ? product < c->cost * threshold && bends(s)
                                      : product > threshold && left > few * c->cost * length;
    c->evidence += favours_change ? 1 : -(c->evidence > 0);
    c->samples++;
    /* Implicit steps start short, and need some time to grow. */
    if (c->evidence < (c->implicit ? 2 * PATIENCE : c->patience))
        return;
    if (c->implicit)
        return_to_explicit(c, s->time);
    c->implicit = !c->implicit;
    c->explicit_length = length;
    c->since = s->time;
    c->evidence = 0;
    c->samples = 0;
}
