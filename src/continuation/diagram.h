/* What a continuation leaves: branches of equilibria, of bifurcation points or of orbits. */
#ifndef TC_CONTINUATION_DIAGRAM_H
#define TC_CONTINUATION_DIAGRAM_H

#include "continuation/unfolding.h"
#include "continuation/window.h"

/* Each with its key, its name in prose, and its label in a figure. */
#define TC_SPECIAL_LIST(X)                                                                         \
    X(TC_AT_REGULAR, NULL, NULL, NULL)                                                             \
    X(TC_AT_HOPF, "hopf", "Hopf point", "H")                                                       \
    X(TC_AT_FOLD, "fold", "fold", "F")                                                             \
    X(TC_AT_BRANCH_POINT, "branch_point", "branch point", "BP")                                    \
    X(TC_AT_TURING, "turing", "Turing point", "T")                                                 \
    X(TC_AT_SINGULARITY, "singularity", "singular constraint", "SI")                               \
    X(TC_AT_GENERALIZED_HOPF, "generalized_hopf", "generalized Hopf", "GH")                        \
    X(TC_AT_DOUBLE_HOPF, "double_hopf", "double Hopf", "HH")                                       \
    X(TC_AT_ZERO_HOPF, "zero_hopf", "zero-Hopf", "ZH")                                             \
    X(TC_AT_BOGDANOV_TAKENS, "bogdanov_takens", "Bogdanov-Takens", "BT")                           \
    X(TC_AT_TURING_HOPF, "turing_hopf", "Turing-Hopf", "TH")                                       \
    X(TC_AT_DOUBLE_ZERO, "double_zero", "two zero roots", "ZZ")                                    \
    X(TC_AT_CUSP, "cusp", "cusp", "CP")                                                            \
    X(TC_AT_CYCLE_FOLD, "cycle_fold", "fold of cycles", "FC")                                      \
    X(TC_AT_PERIOD_DOUBLING, "period_doubling", "period doubling", "PD")                           \
    X(TC_AT_TORUS, "torus", "torus point", "TR")

/* Why a branch goes no further: the key, and the words that follow "it". */
#define TC_END_LIST(X)                                                                             \
    X(TC_END_NONE, NULL, NULL)                                                                     \
    X(TC_END_EDGE, "edge", "reaches the edge of the range")                                        \
    X(TC_END_ZERO_DELAY, "zero_delay", "reaches a delay of zero")                                  \
    X(TC_END_LIMIT, "limit", "reaches the limit of an operator")                                   \
    X(TC_END_CORNER, "corner", "reaches a corner of the equations")                                \
    X(TC_END_ZERO_FREQUENCY, "zero_frequency", "has a frequency that tends to zero")               \
    X(TC_END_ISOLATED, "isolated", "has a branch point that the second parameter destroys")        \
    X(TC_END_CLOSED, "closed", "closes on itself")                                                 \
    X(TC_END_BOGDANOV_TAKENS, "bogdanov_takens", "meets a Bogdanov-Takens point")                  \
    X(TC_END_HOPF, "hopf", "meets a Hopf point")                                                   \
    X(TC_END_PERIOD_DOUBLING, "period_doubling", "meets a period doubling")                        \
    X(TC_END_RESONANCE, "resonance",                                                               \
      "nears a strong resonance, where its multipliers meet at 1 or -1")                           \
    X(TC_END_PERIOD_DIVERGES, "period_diverges", "has a period that diverges")                     \
    X(TC_END_EXTINCTION, "extinction", "meets an orbit on which a state is zero")                  \
    X(TC_END_UNBOUNDED, "unbounded", "grows without bound")                                        \
    X(TC_END_SNAKING, "snaking",                                                                   \
      "has left the region of interest: its orbits grow from fold to fold")                        \
    X(TC_END_DOMAIN, "domain", "has a state of zero, below which the equations are not defined")   \
    X(TC_END_INFEASIBLE, "infeasible",                                                             \
      "has left the feasible states, and is not followed further")                                 \
    X(TC_END_LINEAR, "linear", "has orbits of every size, as the model is linear")                 \
    X(TC_END_MAX_POINTS, "max_points", "has used up --max-points")                                 \
    X(TC_END_CROWDED, "crowded",                                                                   \
      "has ever more roots near the axis, and is too far from the edge for --max-points")          \
    X(TC_END_UNRESOLVED, "unresolved", "has orbits that cannot be computed accurately")            \
    X(TC_END_ROUNDING, "rounding", "has orbits so sensitive that rounding errors swamp them")      \
    X(TC_END_ESSENTIAL, "essential_spectrum", "has roots that can no longer be counted")           \
    X(TC_END_UNCERTAIN, "uncertain", "has roots that cannot be confirmed")                         \
    X(TC_END_STALLED, "stalled", "cannot be followed even with the shortest step")                 \
    X(TC_END_INTERRUPTED, "interrupted", "was interrupted")

/* What a branch is made of: its key, its points in prose, and the whole in prose. */
#define TC_BRANCH_LIST(X)                                                                          \
    X(TC_EQUILIBRIA, "equilibria", "equilibria", "branch of equilibria")                           \
    X(TC_FOLD_CURVE, "fold", "folds", "fold curve")                                                \
    X(TC_HOPF_CURVE, "hopf", "Hopf points", "Hopf curve")                                          \
    X(TC_TURING_CURVE, "turing", "Turing points", "Turing curve")                                  \
    X(TC_BRANCH_POINT_CURVE, "branch_point", "branch points", "curve of branch points")            \
    X(TC_ORBITS, "orbits", "periodic orbits", "branch of orbits")                                  \
    X(TC_CYCLE_FOLD_CURVE, "cycle_fold", "folds of cycles", "curve of folds of cycles")            \
    X(TC_DOUBLING_CURVE, "period_doubling", "period doublings", "curve of period doublings")       \
    X(TC_TORUS_CURVE, "torus", "torus points", "curve of torus points")

#define TC_FIRST_OF(name, ...) name,
typedef enum tc_branch_kind { TC_BRANCH_LIST(TC_FIRST_OF) } tc_branch_kind;
typedef enum tc_special { TC_SPECIAL_LIST(TC_FIRST_OF) } tc_special;
typedef enum tc_end { TC_END_LIST(TC_FIRST_OF) } tc_end;
#undef TC_FIRST_OF

const char *tc_special_name(tc_special special);
const char *tc_special_text(tc_special special);
const char *tc_branch_name(tc_branch_kind kind);
const char *tc_branch_points_text(tc_branch_kind kind);
const char *tc_branch_text(tc_branch_kind kind);
const char *tc_end_name(tc_end end);
const char *tc_end_text(tc_end end);

static inline bool tc_special_has_form(tc_special special)
{
    return special == TC_AT_BOGDANOV_TAKENS || special == TC_AT_ZERO_HOPF ||
           special == TC_AT_DOUBLE_HOPF;
}

/* The name of a coefficient of that normal form. */
const char *tc_coefficient_name(tc_special special, int index);

/* Whether the branch goes on, though we do not. */
static inline bool tc_end_is_failure(tc_end end)
{
    return end >= TC_END_MAX_POINTS;
}

/* Whether the points of such a branch are periodic orbits. */
static inline bool tc_has_orbits(tc_branch_kind kind)
{
    return kind >= TC_ORBITS;
}

/* The curve of a bifurcation of orbits. */
static inline tc_branch_kind tc_curve_of(tc_special special)
{
    if (special == TC_AT_CYCLE_FOLD)
        return TC_CYCLE_FOLD_CURVE;
    return special == TC_AT_PERIOD_DOUBLING ? TC_DOUBLING_CURVE : TC_TORUS_CURVE;
}

typedef struct tc_orbit {
    double period;
    double error; /* an estimate, relative to the period, the scan and each state's range */
    double *min, *max;
    tc_complex *multipliers; /* by decreasing modulus, the trivial one included */
    int multiplier_count;
    double trivial_error;    /* its distance from 1 */
    double multiplier_floor; /* none was sought below this modulus */
    double angle;            /* of the multiplier on the circle, at a torus point; else NaN */
    int intervals;
    double *profile; /* rows of t and the states over one period, or NULL */
    int samples;
} tc_orbit;

/* Numbers that do not exist are NaN. */
typedef struct tc_branch_point {
    tc_special special;
    bool feasible;    /* see equilibrium/feasible.h; an orbit is judged by its least values */
    double values[2]; /* of the free parameters */
    int unstable;     /* roots or multipliers, without those on the boundary; -1 if unknown */
    int multiplicity; /* of what crosses at a special point */
    int mode;         /* in space, of the root that defines the point or its curve; else -1 */
    int second_mode;  /* of another root that crosses there; else -1 */
    double *state;    /* NULL for an orbit of some size */
    double omega, second_omega, l1, l2;
    tc_unfolded_form form;
    tc_orbit *orbit;
    double along; /* its place in the step that found it */
} tc_branch_point;

/* Special points stand among the others, in order. */
typedef struct tc_branch {
    tc_branch_kind kind;
    tc_branch_point *points;
    int count, capacity;
    int origin;            /* the point from which it was followed */
    tc_end ends[2];        /* at the first point and at the last */
    const char *causes[2]; /* more about each end, or NULL */
    bool from_feasible;    /* it branches off one whose origin is feasible */
    int doublings;         /* how many lie between these orbits and their Hopf point */
} tc_branch;

typedef struct tc_diagram {
    const tc_model *model;
    tc_window window;
    tc_branch *branches;
    int count, capacity;
} tc_diagram;

/* Adds an empty branch, which stays where it is until the next is added. NULL if memory is short.
 */
tc_branch *tc_diagram_add(tc_diagram *diagram, tc_branch_kind kind, tc_arena *arena);

/* A point of which nothing is known yet. */
tc_branch_point tc_branch_point_new(tc_special special);

/* Inserts the point among those from index `first` on, in order of `along`. */
tc_status tc_branch_insert(tc_branch *branch, int first, tc_branch_point point, tc_arena *arena);

void tc_branch_reverse(tc_branch *branch);

static inline const tc_branch_point *tc_branch_origin(const tc_branch *branch)
{
    return &branch->points[branch->origin];
}

static inline bool tc_branch_wants_feasible(const tc_branch *branch)
{
    return branch->from_feasible || tc_branch_origin(branch)->feasible;
}

/* Whether a point of the branch is of no interest: it is infeasible, and the branch was not started
 * at an infeasible point on purpose. */
static inline bool tc_left_feasible(const tc_branch *branch, const tc_branch_point *point)
{
    return !point->feasible && tc_branch_wants_feasible(branch);
}

/* The free parameters of a point: "tau = 1, r = 2". */
const char *tc_diagram_place(const tc_diagram *diagram, const tc_branch_point *point,
                             tc_arena *arena);

#endif
