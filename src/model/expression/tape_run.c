/* Running a tape on real and on complex numbers. proof/ball_tape.c is the rigorous copy of this
 * interpreter, and tests/proof/test_balls.c holds the two together. sweep/fast/lanes.c is the copy
 * for many cells at once, which tests/sweep/test_lanes.c holds to it. */
#include "model/expression/tape.h"

static inline double integer_power(double base, int exponent)
{
    double power = exponent & 1 ? base : 1;
    while (exponent >>= 1) {
        base *= base;
        if (exponent & 1)
            power *= base;
    }
    return power;
}

inline double tc_step_value(const tc_node *step, double a, double b)
{
    switch (step->op) {
    case TC_OP_ADD:
        return a + b;
    case TC_OP_SUBTRACT:
        return a - b;
    case TC_OP_MULTIPLY:
        return a * b;
    case TC_OP_SCALE:
        return a == 0 ? 0 : a * b;
    case TC_OP_DIVIDE:
        return a / b;
    case TC_OP_POWER:
        return pow(a, b);
    case TC_OP_NEGATE:
        return -a;
    case TC_OP_STEP:
        return tc_step(a);
    case TC_OP_FROZEN:
        return a;
    case TC_OP_OPERATOR:
        return NAN;
    case TC_OP_INTEGER_POWER:
        return integer_power(a, (int)step->value);
#define FUNCTION_CASE(op, function)                                                                \
    case op:                                                                                       \
        return function(a);
        TC_FUNCTION_LIST(FUNCTION_CASE)
    case TC_OP_PI:
        return TC_PI;
    default:
        return step->value;
    }
}

static void run_from(int first, const tc_tape *tape, const double *inputs, double *registers)
{
    for (int k = first; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        if (step->op == TC_OP_INPUT)
            registers[k] = inputs[step->a];
        else
            registers[k] = tc_step_value(step, registers[step->a], registers[step->b]);
    }
}

void tc_tape_run(const tc_tape *tape, const double *inputs, double *registers)
{
    registers[0] = 0;
    run_from(1, tape, inputs, registers);
}

void tc_tape_rerun(const tc_tape *tape, const double *inputs, double *registers)
{
    run_from(tape->fixed, tape, inputs, registers);
}

/* First-order propagation of rounding errors, given the moduli of the result and its operands.
 * A function that has a zero inherits the size of its argument there. */
static inline double size_of(const tc_node *step, double result, double a, double b,
                             const double *sizes)
{
    double size_a = sizes[step->a];
    double size_b = sizes[step->b];
    switch (step->op) {
    case TC_OP_ADD:
    case TC_OP_SUBTRACT:
        return size_a + size_b;
    case TC_OP_NEGATE:
        return size_a;
    case TC_OP_SCALE:
    case TC_OP_MULTIPLY:
        return step->op == TC_OP_SCALE && a == 0 ? 0 : tc_max(size_a * b, a * size_b);
    case TC_OP_DIVIDE:
        return tc_max(size_a, result * size_b) / b;
    case TC_OP_INTEGER_POWER:
        return a == 0 ? 0 : result * (size_a / a);
    case TC_OP_LOG:
        return tc_max(result, size_a / a);
    case TC_OP_SIN:
    case TC_OP_COS:
    case TC_OP_TAN:
    case TC_OP_SINH:
    case TC_OP_TANH:
    case TC_OP_ASIN:
    case TC_OP_ACOS:
    case TC_OP_ACOSH:
    case TC_OP_ATAN:
    case TC_OP_ASINH:
    case TC_OP_ATANH:
    case TC_OP_ERF:
        return tc_max(result, tc_min(size_a, 1));
    default:
        return result;
    }
}

void tc_tape_sizes(const tc_tape *tape, const double *registers, double *sizes)
{
    for (int k = 0; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        sizes[k] = fabs(registers[k]);
        if (step->op > TC_OP_INPUT)
            sizes[k] =
                size_of(step, sizes[k], fabs(registers[step->a]), fabs(registers[step->b]), sizes);
    }
}

/* Only these operations can meet a direction in a multilinear form. */
static tc_complex apply_complex(const tc_node *step, tc_complex a, tc_complex b)
{
    switch (step->op) {
    case TC_OP_ADD:
        return a + b;
    case TC_OP_SUBTRACT:
        return a - b;
    case TC_OP_MULTIPLY:
        return tc_times(a, b);
    case TC_OP_SCALE:
        return a == 0 ? 0 : tc_times(a, b);
    case TC_OP_DIVIDE:
        return a / creal(b);
    case TC_OP_NEGATE:
        return -a;
    default:
        return tc_step_value(step, creal(a), creal(b));
    }
}

void tc_tape_run_complex(const tc_tape *tape, const tc_complex *inputs,
                         const tc_complex *multipliers, tc_complex *registers, double *sizes)
{
    registers[0] = sizes[0] = 0;
    for (int k = 1; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        if (step->op == TC_OP_INPUT) {
            registers[k] = inputs[step->a];
            sizes[k] = tc_abs1(registers[k]);
            continue;
        }
        tc_complex a = registers[step->a];
        tc_complex b = registers[step->b];
        if (step->op == TC_OP_OPERATOR) {
            registers[k] = tc_times(multipliers[(int)step->value], a);
            sizes[k] = tc_abs1(multipliers[(int)step->value]) * sizes[step->a];
            continue;
        }
        registers[k] = apply_complex(step, a, b);
        sizes[k] = size_of(step, tc_abs1(registers[k]), tc_abs1(a), tc_abs1(b), sizes);
    }
}
