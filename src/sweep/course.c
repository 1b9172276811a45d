#include "sweep/course.h"

enum { MOST_FITS = 14, SLABS = 5, MOST_BOXES = 20000 };

tc_course tc_course_new(tc_carrier *carrier, tc_lane_tape *expansion, tc_arena *arena)
{
    const tc_model *model = carrier->plan->model;
    return (tc_course){.carrier = carrier,
                       .expansion = expansion,
                       .interpolant = tc_interpolant_new(carrier->plan, arena),
                       .parameters = TC_NEW(arena, double, model->parameters),
                       .state = TC_NEW(arena, double, model->states)};
}

/* A narrow bump can hide between the points only if the argument of some function leaps there. */
static bool samples_every_function(const tc_lane_tape *run)
{
    for (int k = 1; k < run->tape->length; k++) {
        const tc_node *step = &run->tape->steps[k];
        if (!tc_has_features(step->op))
            continue;
        const double *argument = run->registers[step->a].at;
        for (int l = 1; l < TC_LANES; l++)
            if (!(fabs(argument[l] - argument[l - 1]) < 1))
                return false;
    }
    return true;
}

static bool fit(tc_course *s, const double *delays, const double *rates)
{
    tc_carrier *carrier = s->carrier;
    const tc_plan *plan = carrier->plan;
    double start = s->parameters[plan->scan.parameter];
    for (int k = 0; k < plan->model->parameters; k++) {
        double reach = k == plan->scan.parameter ? s->length / 2 : 0;
        for (int l = 0; plan->moves[k] && l < TC_LANES; l++)
            carrier->targets[k].at[l] =
                s->parameters[k] + reach * (s->interpolant.points.at[l] + 1);
    }
    tc_carry(carrier, s->parameters, s->state, TC_LANES);
    for (int l = 0; l < TC_LANES; l++)
        if (carrier->journeys[l] != TC_ARRIVED)
            return false;
    for (int m = 0; m < s->interpolant.terms; m++) {
        s->interpolant.delays[m] = delays[m] + rates[m] * (start + s->length / 2 - plan->scan.from);
        s->interpolant.rates[m] = rates[m] * s->length / 2;
    }
    tc_lane_tape_run(s->expansion, 1, carrier->inputs);
    tc_lane_tape_measure(s->expansion, s->expansion->tape->output_count);
    return samples_every_function(&carrier->steady) &&
           tc_interpolant_fit(&s->interpolant, s->expansion);
}

/* Goes through the stretch in slabs, up to the one where stability is lost, if any; a count must
 * confirm the crossings so far. */
static bool cross(tc_course *s, const tc_zero **loss)
{
    const tc_zeros *zeros = &s->zeros;
    double end = -1;
    s->zeros.count = 0;
    for (int slab = 1; slab <= SLABS && !*loss; slab++) {
        double from = end;
        end = slab == SLABS ? 1 : -1 + 1.9873 * slab / SLABS; /* crossings tend to be round */
        if (!tc_zeros_find(&s->zeros, &s->interpolant, from, end))
            return false;
        for (const tc_zero *z = zeros->items; z < zeros->items + zeros->count; z++) {
            if (fabs(fabs(z->u) - 1) < 1e-8)
                return false;
            if (z->u <= from || z->u > end)
                continue;
            if (s->unstable == 0 && !*loss)
                *loss = z;
            if ((s->unstable += z->change) < 0)
                return false;
        }
    }
    return tc_quasi_unstable(tc_interpolant_at(&s->interpolant, end)) == s->unstable;
}

bool tc_course_answer(tc_course *s, const double *parameters, const double *x, const double *delays,
                      const double *rates, tc_cell *cell)
{
    const tc_plan *plan = s->carrier->plan;
    double *start = &s->parameters[plan->scan.parameter];
    int at_start = TC_IN_DOUBT;
    tc_vector_copy(plan->model->parameters, parameters, s->parameters);
    tc_vector_copy(plan->model->states, x, s->state);
    s->length = plan->scan.to - *start;
    s->zeros.boxes_left = MOST_BOXES;
    for (int fits = 0; fits < MOST_FITS; fits++) {
        const tc_zero *loss = NULL;
        if (!fit(s, delays, rates)) {
            s->length *= 0.37;
            continue;
        }
        if (at_start == TC_IN_DOUBT)
            s->unstable = at_start = tc_quasi_unstable(tc_interpolant_at(&s->interpolant, -1));
        if (at_start == TC_IN_DOUBT || !cross(s, &loss))
            return false;
        *cell = tc_cell_without_value(at_start ? TC_CELL_UNSTABLE_AT_START : TC_CELL_NO_CROSSING);
        if (loss) {
            *cell = (tc_cell){*start + s->length * (loss->u + 1) / 2, loss->omega, .l1 = NAN};
            return loss->error * s->length < 1e-9 * fabs(cell->value);
        }
        if (s->length == plan->scan.to - *start)
            return true;
        *start += s->length;
        s->length =
            plan->scan.to - *start < 2 * s->length ? plan->scan.to - *start : 1.5 * s->length;
        for (int j = 0; j < plan->model->states; j++)
            s->state[j] = s->carrier->state[j].at[TC_LANES - 1];
    }
    return false;
}
