/* A tape interpreter and Gaussian elimination, each on TC_LANES sets of numbers at once.
 *
 * The interpreter is the vector form of tc_tape_run and tc_tape_sizes
 * (model/expression/tape_run.c). The elimination stands in for LAPACK's dgesv, which cannot work
 * across systems. They are separate because every inner loop here runs over the lanes;
 * tests/sweep/test_lanes.c compares them. */
#include "sweep/fast/lanes.h"

#include <assert.h>
#include <stdint.h>

#include "sweep/fast/pack.h"

enum { CACHE_LINE = 64 };

tc_lanes *tc_lanes_new(int count, tc_arena *arena)
{
    char *memory = tc_arena_alloc(arena, (size_t)count * sizeof(tc_lanes) + CACHE_LINE, 1);
    return memory ? (tc_lanes *)(memory + -(uintptr_t)memory % CACHE_LINE) : NULL;
}

TC_WIDE static void rotate(const tc_lanes *angle, tc_complex_lanes *z)
{
    for (int l = 0; l < TC_LANES; l += TC_PACK) {
        tc_complex_pack turn = tc_pack_rotation(tc_pack_load(angle, l));
        tc_pack_store(&z->re, l, turn.re);
        tc_pack_store(&z->im, l, turn.im);
    }
}

void tc_lanes_rotation(const tc_lanes *angle, tc_complex_lanes *z)
{
    rotate(angle, z);
}

static inline void raise_to(const double *a, int exponent, double *result)
{
    tc_lanes base;
    TC_EACH_LANE (l) {
        base.at[l] = a[l];
        result[l] = 1;
    }
    for (; exponent > 0; exponent >>= 1) {
        if (exponent & 1)
            TC_EACH_LANE (l)
                result[l] *= base.at[l];
        TC_EACH_LANE (l)
            base.at[l] *= base.at[l];
    }
}

static inline void apply(const tc_node *step, const double *a, const double *b, double *result)
{
    switch (step->op) {
    case TC_OP_ADD:
        TC_EACH_LANE (l)
            result[l] = a[l] + b[l];
        break;
    case TC_OP_SUBTRACT:
        TC_EACH_LANE (l)
            result[l] = a[l] - b[l];
        break;
    case TC_OP_MULTIPLY:
        TC_EACH_LANE (l)
            result[l] = a[l] * b[l];
        break;
    case TC_OP_SCALE:
        TC_EACH_LANE (l) {
            double product = a[l] * b[l];
            result[l] = a[l] == 0 ? 0 : product;
        }
        break;
    case TC_OP_DIVIDE:
        TC_EACH_LANE (l)
            result[l] = a[l] / b[l];
        break;
    case TC_OP_NEGATE:
        TC_EACH_LANE (l)
            result[l] = -a[l];
        break;
    case TC_OP_INTEGER_POWER:
        raise_to(a, (int)step->value, result);
        break;
    default:
        /* The C library's functions take one number at a time. Neighbouring cells often share an
         * operand, such as a state that stays at zero. */
        for (int l = 0; l < TC_LANES; l++) {
            bool repeats =
                l > 0 && a[l] == a[l - 1] && b[l] == b[l - 1] && signbit(a[l]) == signbit(a[l - 1]);
            result[l] = repeats ? result[l - 1] : tc_step_value(step, a[l], b[l]);
        }
    }
}

/* Errors pass through sums, products, quotients and integer powers to first order. Any other
 * function is as uncertain as its value or, near a zero, as its argument. */
static inline void measure(const tc_node *step, int k, const tc_lanes *values, tc_lanes *sizes)
{
    const double *value = values[k].at;
    double *size = sizes[k].at;
    if (step->op <= TC_OP_INPUT || step->op == TC_OP_EXP || step->op == TC_OP_POWER ||
        step->op == TC_OP_SQRT || step->op == TC_OP_STEP) {
        TC_EACH_LANE (l)
            size[l] = fabs(value[l]);
        return;
    }
    const double *a = values[step->a].at;
    const double *b = values[step->b].at;
    const double *size_a = sizes[step->a].at;
    const double *size_b = sizes[step->b].at;
    if (step->op == TC_OP_ADD || step->op == TC_OP_SUBTRACT || step->op == TC_OP_NEGATE)
        TC_EACH_LANE (l)
            size[l] = size_a[l] + size_b[l];
    else if (step->op == TC_OP_MULTIPLY)
        TC_EACH_LANE (l)
            size[l] = tc_max(size_a[l] * fabs(b[l]), fabs(a[l]) * size_b[l]);
    else if (step->op == TC_OP_SCALE)
        for (int l = 0; l < TC_LANES; l++)
            size[l] = a[l] == 0 ? 0 : tc_max(size_a[l] * fabs(b[l]), fabs(a[l]) * size_b[l]);
    else if (step->op == TC_OP_INTEGER_POWER)
        TC_EACH_LANE (l)
            size[l] = fabs(value[l]) * (size_a[l] / (fabs(a[l]) + (a[l] == 0)));
    else if (step->op == TC_OP_DIVIDE)
        TC_EACH_LANE (l)
            size[l] = tc_max(size_a[l], fabs(value[l]) * size_b[l]) / fabs(b[l]);
    else if (step->op == TC_OP_LOG)
        TC_EACH_LANE (l)
            size[l] = tc_max(fabs(value[l]), size_a[l] / a[l]);
    else
        TC_EACH_LANE (l)
            size[l] = tc_max(fabs(value[l]), tc_min(size_a[l], 1));
}

tc_lane_tape tc_lane_tape_new(const tc_tape *tape, tc_arena *arena)
{
    tc_lane_tape run = {tape, tc_lanes_new(tape->length, arena), tc_lanes_new(tape->length, arena)};
    for (int k = 1; run.registers && run.sizes && k < tape->fixed; k++) {
        const tc_node *step = &tape->steps[k];
        if (step->uses)
            continue;
        apply(step, run.registers[step->a].at, run.registers[step->b].at, run.registers[k].at);
        measure(step, k, run.registers, run.sizes);
    }
    return run;
}

TC_WIDE static void run_steps(const tc_tape *tape, int first, unsigned kinds,
                              const tc_lanes *inputs, tc_lanes *registers)
{
    for (int k = first; k < tape->length; k++) {
        const tc_node *step = &tape->steps[k];
        if (!(step->uses & kinds))
            continue;
        if (step->op == TC_OP_INPUT)
            TC_EACH_LANE (l)
                registers[k].at[l] = inputs[step->a].at[l];
        else
            apply(step, registers[step->a].at, registers[step->b].at, registers[k].at);
    }
}

void tc_lane_tape_run(tc_lane_tape *run, int first, const tc_lanes *inputs)
{
    run_steps(run->tape, first, ~0U, inputs, run->registers);
}

void tc_lane_tape_redirect(tc_lane_tape *run, const tc_lanes *inputs)
{
    run_steps(run->tape, 1, TC_USES_DIRECTION, inputs, run->registers);
}

TC_WIDE static void measure_steps(tc_lane_tape *run, int last)
{
    for (int k = 1; k <= last; k++)
        if (run->tape->steps[k].uses)
            measure(&run->tape->steps[k], k, run->registers, run->sizes);
}

void tc_lane_tape_measure(tc_lane_tape *run, int count)
{
    int last = 0;
    assert(count <= run->tape->output_count);
    for (int k = 0; k < count; k++)
        last = run->tape->outputs[k] > last ? run->tape->outputs[k] : last;
    measure_steps(run, last);
}

static inline bool is_zero(const tc_lanes *x)
{
    uint64_t bits[TC_LANES];
    uint64_t any = 0;
    memcpy(bits, x, sizeof bits);
    for (int l = 0; l < TC_LANES; l++)
        any |= bits[l];
    return any << 1 == 0;
}

/* Clears row[0] with the row `top`, after swapping the two in the lanes where it is the larger. */
static inline void eliminate(int width, tc_lanes *top, tc_lanes *row)
{
    tc_lanes excess;
    tc_lanes factor;
    TC_EACH_LANE (l) {
        double a = top->at[l];
        double b = row->at[l];
        excess.at[l] = fabs(b) - fabs(a);
        double pivot = excess.at[l] > 0 ? b : a;
        double other = excess.at[l] > 0 ? a : b;
        top->at[l] = pivot;
        factor.at[l] = other / (pivot == 0 ? 1 : pivot);
    }
    for (int j = 1; j < width; j++) {
        TC_EACH_LANE (l) {
            double a = top[j].at[l];
            double b = row[j].at[l];
            double upper = excess.at[l] > 0 ? b : a;
            double lower = excess.at[l] > 0 ? a : b;
            top[j].at[l] = upper;
            row[j].at[l] = lower - factor.at[l] * upper;
        }
    }
}

TC_WIDE static void solve_rows(int n, int width, tc_lanes *rows)
{
    for (int k = 0; k < n; k++)
        for (int i = k + 1; i < n; i++)
            if (!is_zero(&rows[i * width + k]))
                eliminate(width - k, &rows[k * width + k], &rows[i * width + k]);
    for (int k = n - 1; k >= 0; k--) {
        tc_lanes *row = rows + k * width;
        for (int side = n; side < width; side++) {
            for (int j = k + 1; j < n; j++)
                TC_EACH_LANE (l)
                    row[side].at[l] -= row[j].at[l] * rows[j * width + side].at[l];
            TC_EACH_LANE (l)
                row[side].at[l] /= row[k].at[l];
        }
    }
}

void tc_lanes_solve(int n, int width, tc_lanes *rows)
{
    assert(width > n);
    solve_rows(n, width, rows);
}
