/* The interpreter of a tape in ball arithmetic, which is the natural interval extension of its
 * expressions. It is the rigorous copy of model/expression/tape_run.c, and tests/proof/test_balls.c
 * holds the two together. */
#include "proof/ball.h"

#include "model/expression/expression.h"

enum { STEP_WORK = 3 }; /* the mean cost of a step, in multiplications */

static void set_constant(arb_t ball, const tc_node *step)
{
    if (step->op == TC_OP_PI)
        arb_const_pi(ball, TC_PRECISION);
    else if (!step->text)
        arb_set_d(ball, step->value);
    else if (arb_set_str(ball, step->text, TC_PRECISION) != 0)
        arb_indeterminate(ball);
}

tc_ball_tape tc_ball_tape_new(const tc_tape *tape, tc_balls *balls)
{
    tc_ball_tape run = {tape, balls, tc_balls_complex(balls, tape->length), NULL};
    for (int k = 0; run.registers && k < tape->length; k++)
        if (tape->steps[k].op < TC_OP_INPUT)
            set_constant(acb_realref(run.registers + k), &tape->steps[k]);
    return run;
}

/* a^b is smooth in the states for a > 0. Elsewhere b must be a fixed integer, or a exactly zero.
 * At a state that is zero, the tape of each derivative decides if that exists from above. */
static void real_power(arb_t y, const tc_tape *tape, const tc_node *step, const arb_t a,
                       const arb_t b)
{
    bool fixed_exponent = !(tape->steps[step->b].uses & TC_USES_STATE);
    if (arb_is_positive(a) || (fixed_exponent && arb_is_int(b)))
        arb_pow(y, a, b, TC_PRECISION);
    else if (arb_is_zero(a) && arb_is_positive(b))
        arb_zero(y);
    else
        arb_indeterminate(y);
}

/* A step is smooth only off its corner. An argument that may be 0 will do if it is fixed. */
static void real_step(arb_t y, const tc_tape *tape, const tc_node *step, const arb_t a)
{
    if (arb_is_positive(a) ||
        (arb_is_nonnegative(a) && !(tape->steps[step->a].uses & TC_USES_STATE)))
        arb_one(y);
    else if (arb_is_negative(a))
        arb_zero(y);
    else
        arb_indeterminate(y);
}

static void apply_function(arb_t y, tc_op op, const arb_t a)
{
#define arb_erf arb_hypgeom_erf
#define FUNCTION_CASE(name, function)                                                              \
    case name:                                                                                     \
        arb_##function(y, a, TC_PRECISION);                                                        \
        break;
    switch (op) {
        TC_FUNCTION_LIST(FUNCTION_CASE)
    default:
        arb_indeterminate(y);
    }
}

static void apply(acb_t y, const tc_tape *tape, const tc_node *step, const acb_t a, const acb_t b)
{
    switch (step->op) {
    case TC_OP_ADD:
        acb_add(y, a, b, TC_PRECISION);
        break;
    case TC_OP_SUBTRACT:
        acb_sub(y, a, b, TC_PRECISION);
        break;
    case TC_OP_MULTIPLY:
    case TC_OP_SCALE:
        acb_mul(y, a, b, TC_PRECISION);
        break;
    case TC_OP_DIVIDE:
        acb_div(y, a, b, TC_PRECISION);
        break;
    case TC_OP_NEGATE:
        acb_neg(y, a);
        break;
    case TC_OP_FROZEN:
        acb_set(y, a);
        break;
    case TC_OP_INTEGER_POWER:
        acb_pow_ui(y, a, (ulong)step->value, TC_PRECISION);
        break;
    default:
        acb_zero(y);
        if (!acb_is_real(a) || !acb_is_real(b))
            acb_indeterminate(y);
        else if (step->op == TC_OP_POWER)
            real_power(acb_realref(y), tape, step, acb_realref(a), acb_realref(b));
        else if (step->op == TC_OP_STEP)
            real_step(acb_realref(y), tape, step, acb_realref(a));
        else
            apply_function(acb_realref(y), step->op, acb_realref(a));
    }
}

/* Arb may bound the sine of an unknown number, or zero times it. That would hide a pole, so here
 * only TC_OP_SCALE forgets one, and only when its factor is exactly zero. */
static void run_step(tc_ball_tape *run, int k)
{
    const tc_node *step = &run->tape->steps[k];
    acb_srcptr a = run->registers + step->a;
    acb_srcptr b = run->registers + step->b;
    if (step->op == TC_OP_SCALE && acb_is_zero(a))
        acb_zero(run->registers + k);
    else if (step->op == TC_OP_OPERATOR && run->multipliers && acb_is_finite(a))
        acb_mul(run->registers + k, run->multipliers + (int)step->value, a, TC_PRECISION);
    else if (acb_is_finite(a) && acb_is_finite(b))
        apply(run->registers + k, run->tape, step, a, b);
    else
        acb_indeterminate(run->registers + k);
}

bool tc_ball_tape_run(tc_ball_tape *run, acb_srcptr inputs)
{
    const tc_tape *tape = run->tape;
    run->balls->work_left -= (double)STEP_WORK * tape->length;
    for (int k = 0; k < tape->length; k++) {
        if (tape->steps[k].op == TC_OP_INPUT)
            acb_set(run->registers + k, inputs + tape->steps[k].a);
        else if (tape->steps[k].op > TC_OP_INPUT)
            run_step(run, k);
    }
    for (int k = 0; k < tape->output_count; k++)
        if (!acb_is_finite(tc_ball_tape_output(run, k)))
            return false;
    return true;
}

void tc_ball_from_text(arb_t ball, const char *text, tc_balls *balls)
{
    tc_tape tape;
    tc_error ignored;
    arb_indeterminate(ball);
    if (tc_constant_compile(text, &tape, &balls->arena, &ignored) != TC_OK)
        return;
    tc_ball_tape run = tc_ball_tape_new(&tape, balls);
    if (run.registers && tc_ball_tape_run(&run, NULL))
        arb_set(ball, acb_realref(tc_ball_tape_output(&run, 0)));
}
