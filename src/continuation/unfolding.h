/* What the normal form at a point of codimension two implies for the parameters near it. The cases
 * are those of Kuznetsov, Elements of Applied Bifurcation Theory, chapter 8. Stability is meant
 * within the centre manifold, that is, if no other root is unstable. */
#ifndef TC_CONTINUATION_UNFOLDING_H
#define TC_CONTINUATION_UNFOLDING_H

#define TC_UNFOLDING_LIST(X)                                                                       \
    X(TC_NO_FORM, NULL, NULL)                                                                      \
    X(TC_DEGENERATE_FORM, "degenerate",                                                            \
      "A coefficient vanishes, as a symmetry causes, so terms of higher order decide what "        \
      "happens nearby.")                                                                           \
    X(TC_PERSISTENT_FORM, "branch_point",                                                          \
      "The equilibrium does not fold here but meets another, so the generic unfolding does not "   \
      "apply.")                                                                                    \
    X(TC_STABLE_LOOP, "stable_cycle",                                                              \
      "A stable cycle is born on the Hopf curve, and ends in a homoclinic loop.")                  \
    X(TC_UNSTABLE_LOOP, "unstable_cycle",                                                          \
      "An unstable cycle is born on the Hopf curve, and ends in a homoclinic loop.")               \
    X(TC_NO_TORUS, "no_torus", "Only equilibria and one cycle lie nearby, and no torus is born.")  \
    X(TC_HETEROCLINIC_TORUS, "heteroclinic_torus",                                                 \
      "A torus is born from the cycle, and breaks up near a connection between two saddles, "      \
      "where chaos may appear.")                                                                   \
    X(TC_GROWING_TORUS, "growing_torus",                                                           \
      "A torus is born from the cycle, and soon grows out of this neighbourhood.")                 \
    X(TC_STABLE_TORUS, "stable_torus",                                                             \
      "The two oscillations combine in a stable torus, in a sector between two torus curves.")     \
    X(TC_REPELLING_TORUS, "repelling_torus",                                                       \
      "The two oscillations combine in a repelling torus, in a sector between two torus curves.")  \
    X(TC_TWO_STABLE_CYCLES, "two_stable_cycles",                                                   \
      "In a sector both cycles are stable, and a saddle torus separates them, so the history "     \
      "decides which is seen.")                                                                    \
    X(TC_SADDLE_TORUS, "saddle_torus",                                                             \
      "The two oscillations combine only in a saddle torus, so no stable motion nearby has both "  \
      "frequencies.")                                                                              \
    X(TC_THREE_FREQUENCIES, "three_frequencies",                                                   \
      "The two oscillations combine in a torus, which changes stability and gives birth to one "   \
      "with three frequencies; chaos may appear.")

#define TC_FIRST_OF(name, ...) name,
typedef enum tc_unfolding { TC_UNFOLDING_LIST(TC_FIRST_OF) } tc_unfolding;
#undef TC_FIRST_OF

typedef struct tc_unfolded_form {
    tc_unfolding unfolding;
    double coefficients[2]; /* a and b, s and theta, or theta and delta; NaN if there is none */
} tc_unfolded_form;

const char *tc_unfolding_name(tc_unfolding unfolding);
const char *tc_unfolding_text(tc_unfolding unfolding);

#endif
