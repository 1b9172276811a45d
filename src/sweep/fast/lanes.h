/* Arithmetic on many cells at once. Each lane holds one cell, and its result never depends on what
 * the other lanes hold. */
#ifndef TC_SWEEP_FAST_LANES_H
#define TC_SWEEP_FAST_LANES_H

#include "model/expression/tape.h"

enum { TC_LANES = 32 };

typedef struct tc_lanes {
    double at[TC_LANES];
} tc_lanes;

typedef struct tc_complex_lanes {
    tc_lanes re, im;
} tc_complex_lanes;

/* The lanes are independent. Clang finds that out by itself, and GCC must be told. */
#ifdef __clang__
#define TC_EACH_LANE(l) for (int(l) = 0; (l) < TC_LANES; (l)++)
#else
#define TC_EACH_LANE(l) _Pragma("omp simd") for (int l = 0; l < TC_LANES; l++)
#endif

/* Compiles a static function for several widths of vector, and picks one at start-up. All give the
 * same bits, as no operation is fused or reordered. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define TC_WIDE __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define TC_WIDE
#endif

/* The larger, or NaN if either is. */
static inline double tc_max_or_nan(double a, double b)
{
    return tc_max(a, b) + 0 * a;
}

static inline tc_complex tc_lane_get(const tc_complex_lanes *z, int lane)
{
    return tc_complex_of(z->re.at[lane], z->im.at[lane]);
}

/* Sets z to exp(i angle), to within a few eps times 1 + |angle|. */
void tc_lanes_rotation(const tc_lanes *angle, tc_complex_lanes *z);

/* Zeroed, and aligned to cache lines. NULL if memory is short. */
tc_lanes *tc_lanes_new(int count, tc_arena *arena);

/* A tape with its registers. */
typedef struct tc_lane_tape {
    const tc_tape *tape;
    tc_lanes *registers, *sizes;
} tc_lane_tape;

/* Runs the steps that are constant, once and for all. Failure shows in the arena. */
tc_lane_tape tc_lane_tape_new(const tc_tape *tape, tc_arena *arena);

/* Runs the other steps, from number `first` on. */
void tc_lane_tape_run(tc_lane_tape *run, int first, const tc_lanes *inputs);

/* Runs again the steps that depend on a direction, when nothing else has changed. */
void tc_lane_tape_redirect(tc_lane_tape *run, const tc_lanes *inputs);

/* After a run: the sizes, as tc_tape_sizes means them, of the first `count` outputs. */
void tc_lane_tape_measure(tc_lane_tape *run, int count);

static inline const tc_lanes *tc_lane_output(const tc_lane_tape *run, int output)
{
    return &run->registers[run->tape->outputs[output]];
}

static inline const tc_lanes *tc_lane_size(const tc_lane_tape *run, int output)
{
    return &run->sizes[run->tape->outputs[output]];
}

/* Gaussian elimination with partial pivoting on n rows of `width` numbers, stored by rows. The
 * columns from n on are right-hand sides, and become the solutions; not finite if it is singular.
 */
void tc_lanes_solve(int n, int width, tc_lanes *rows);

#endif
