#include "simulation/equations/switches.h"

#include "model/expression/corners.h"
#include "model/expression/derive.h"

/* The rounding error of g, in units of the terms that cancel in it. */
static const double ROUNDING = 4 * DBL_EPSILON;

/* 1 if two registers are the same expression, -1 if one is minus the other, and otherwise 0. */
static int orientation(const tc_node *steps, int first, int second)
{
    const tc_node *a = &steps[first];
    const tc_node *b = &steps[second];
    bool opposite =
        (a->op == TC_OP_NEGATE && a->a == second) || (b->op == TC_OP_NEGATE && b->a == first) ||
        (a->op == TC_OP_SUBTRACT && b->op == TC_OP_SUBTRACT && a->a == b->b && a->b == b->a);
    return first == second ? 1 : -opposite;
}

static tc_switch find_surface(tc_switching *s, int number)
{
    const int *outputs = s->arguments.outputs;
    for (int k = 0; k < s->surface_count; k++) {
        int sign = orientation(s->arguments.steps, outputs[s->surfaces[k].first], outputs[number]);
        if (sign != 0)
            return (tc_switch){k, sign};
    }
    s->surfaces[s->surface_count] = (tc_surface){.first = number, .text = "a condition"};
    return (tc_switch){s->surface_count++, 1};
}

tc_status tc_switching_init(tc_switching *s, const tc_model *model, tc_tape *piece, tc_arena *arena)
{
    *s = (tc_switching){.sliding = -1};
    TC_TRY(tc_tape_split_switches(&model->jacobian, model->block, &s->arguments, piece, arena));
    s->count = s->arguments.output_count;
    if (s->count == 0)
        return TC_OK;
    TC_TRY(tc_tape_differentiate(&s->rates, &s->arguments, TC_USES_STATE | TC_USES_TIME,
                                 model->block + s->count, arena));
    s->switches = TC_NEW(arena, tc_switch, s->count);
    s->surfaces = TC_NEW(arena, tc_surface, s->count);
    s->registers = TC_NEW(arena, double, s->arguments.length);
    s->sizes = TC_NEW(arena, double, s->arguments.length);
    s->rate_registers = TC_NEW(arena, double, s->rates.length);
    if (arena->failed)
        return TC_NO_MEMORY;
    for (int k = 0; k < s->count; k++)
        s->switches[k] = find_surface(s, k);
    for (const tc_node *step = piece->steps; step < piece->steps + piece->length; step++)
        if (step->op == TC_OP_INPUT && step->a >= model->block)
            s->surfaces[s->switches[step->a - model->block].surface].text = step->text;
    return TC_OK;
}

void tc_switching_hold(tc_switching *s, int surface, double side)
{
    s->surfaces[surface].side = side;
    for (int k = s->surfaces[surface].first; k < s->count; k++)
        if (s->switches[k].surface == surface)
            s->values[k] = tc_step(s->switches[k].orientation * side);
}

void tc_switching_run(tc_switching *s, const double *inputs)
{
    if (s->count > 0)
        tc_tape_run(&s->arguments, inputs, s->registers);
}

double tc_switching_noise(const tc_switching *s, int surface)
{
    double size = s->sizes[s->arguments.outputs[s->surfaces[surface].first]];
    return isfinite(size) ? ROUNDING * size : 0;
}

double tc_switching_rate(tc_switching *s, int surface, const double *inputs)
{
    tc_tape_run(&s->rates, inputs, s->rate_registers);
    return s->rate_registers[s->rates.outputs[s->surfaces[surface].first]];
}
