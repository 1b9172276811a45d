/* The rightmost roots of a linearization, with a count to check that none is missing. */
#ifndef TC_SPECTRUM_SPECTRUM_H
#define TC_SPECTRUM_SPECTRUM_H

#include "spectrum/root.h"

/* Starts as {0}, and grows in the workspace's arena. */
typedef struct tc_roots {
    tc_root *items; /* rightmost first */
    int count, capacity;
    double left_edge; /* these are all the roots right of it */
    int nodes;        /* of the discretization; 0 if none was needed */
} tc_roots;

/* Scratch memory for one thread. It grows to the largest problem that it meets. */
typedef struct tc_spectrum {
    tc_arena *arena;
    tc_characteristic *delta;
    tc_dense_work dense;
    tc_complex *seeds; /* starting values, left by a count or a discretization */
    int seed_count, seed_capacity;
    /* Left by a count left of the axis: the longest move along the system's rates over which, to
     * first order, no root from behind its line can reach the axis. */
    double step_limit;
    double *matrix, *factors;
    int matrix_capacity, factor_capacity;
    int *ranks, *nodes;       /* for each term */
    double *gains;            /* for each term */
    tc_bounds *bounds;        /* for each term */
    tc_complex *term_weights; /* for each term */
    tc_complex *probed;       /* for a sparse model: Delta^-T times its probes */
    tc_roots spare, previous, of_mode;
} tc_spectrum;

/* Lives in the arena; NULL if memory is short. */
tc_spectrum *tc_spectrum_new(const tc_model *model, tc_arena *arena);

/* TC_TOO_LARGE for a large model that is not retarded, for which every call below fails. */
tc_status tc_spectrum_check_size(const tc_model *model, tc_error *error);

/* Makes `system` the subject of the calls below. It must stay as it is meanwhile. */
static inline void tc_spectrum_load(tc_spectrum *work, const tc_linearization *system)
{
    tc_characteristic_load(work->delta, system);
}

/* The number of roots with Re > line, by the argument principle. TC_UNCERTAIN if a root lies on
 * the line to within rounding, and TC_TOO_LARGE if there are too many near it to walk past. */
tc_status tc_spectrum_count(tc_spectrum *work, double line, int *count);

/* Finds at least the `wanted` rightmost roots, and all with Re >= line (which may be INFINITY).
 * Gives fewer only if there are no more within reach. The values that `roots` holds on entry are
 * tried first, and may make a discretization needless. TC_UNCERTAIN if the count does not confirm
 * the list. */
tc_status tc_spectrum_find(tc_spectrum *work, int wanted, double line, tc_roots *roots);

/* Both count with multiplicity, conjugates included. */
typedef struct tc_stability {
    int unstable, on_axis;
} tc_stability;

/* From a list that reaches left of the axis. */
tc_stability tc_roots_stability(const tc_roots *roots);

/* The real part of the first of the roots that were found or, if there are none, of the essential
 * spectrum. That may be -INFINITY. */
static inline double tc_spectrum_abscissa(const tc_spectrum *work, const tc_roots *roots)
{
    return roots->count > 0 ? creal(roots->items[0].value) : work->delta->essential;
}

/* By a count alone where that serves. */
tc_status tc_spectrum_stability(tc_spectrum *work, tc_stability *stability);

/* How far apart in real part the roots lie, roughly: 1 / delay, or the size of the matrices. */
double tc_spectrum_spacing(const tc_spectrum *work);

/* Whether the essential spectrum reaches the imaginary axis, or all but does. A count of the roots
 * then cannot decide stability. */
bool tc_spectrum_is_obstructed(const tc_spectrum *work);

/* The cause of that, or of nearly that, as a sentence; or NULL. */
const char *tc_spectrum_obstacle(const tc_spectrum *work, tc_arena *arena);

/* ---- The parts of those, for the one mode delta->mode ---- */

/* The count leaves seeds of the roots near the line. */
tc_status tc_mode_count(tc_spectrum *work, double line, int *count);
tc_status tc_mode_find(tc_spectrum *work, int wanted, double line, tc_roots *roots);

/* Inserts a polished root in order, unless it is known. The list has room. */
void tc_roots_insert(tc_roots *roots, tc_root root);

/* For a discrete model: leaves as seeds, rightmost first, the eigenvalues of a Chebyshev
 * discretization that is accurate near Re = line. Each level, from 0, has more nodes; TC_TOO_LARGE
 * when that is too many. *nodes is their number on the longest delay. */
tc_status tc_spectrum_discretize(tc_spectrum *work, double line, int level, int *nodes);

/* For a sparse model: leaves seeds of the roots right of the line. Each level, from 0, works
 * harder; TC_TOO_LARGE when that would be too hard. */
tc_status tc_spectrum_shift_and_invert(tc_spectrum *work, double line, int level);

/* For a sparse model: replaces each seed by seeds of the roots that are nearest to it. */
tc_status tc_spectrum_seek_at_seeds(tc_spectrum *work);

#endif
