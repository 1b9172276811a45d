/* One root of det Delta. */
#ifndef TC_SPECTRUM_ROOT_H
#define TC_SPECTRUM_ROOT_H

#include "spectrum/characteristic.h"

/* A root with Im >= 0 stands for its conjugate too. */
typedef struct tc_root {
    tc_complex value;
    tc_complex rate; /* along the system's rates; for a multiple root, the mean of its parts */
    double noise;    /* a cautious radius for its rounding error */
    double error;    /* an estimate of that error; for a multiple root, of the mean */
    double residual; /* the relative change in the matrices that would make it exact */
    int multiplicity;
    int mode; /* in space */
} tc_root;

/* The relative error of det Delta up to which a count trusts its argument. */
#define TC_MOST_ROUNDING_ERROR 0.02

/* Refines root->value by Newton's method on det Delta of root->mode, and fills in the rest. Returns
 * TC_NO_CONVERGENCE, with `root` unchanged, if it leaves the disc of the given radius. */
tc_status tc_root_polish(tc_characteristic *delta, double radius, tc_root *root);

/* How many roots of det Delta it stands for. */
static inline int tc_root_weight(const tc_root *root)
{
    return cimag(root->value) > 0 ? 2 * root->multiplicity : root->multiplicity;
}

/* A cautious figure for the speed at which a root with this rate may near the axis. It allows for
 * the root to speed up, and for its path to bend. */
static inline double tc_root_approach(tc_complex rate)
{
    return 2 * fabs(creal(rate)) + 0.25 * fabs(cimag(rate));
}

/* The sign of the real part, or 0 if rounding hides it. */
static inline int tc_root_side(const tc_root *root)
{
    return fabs(creal(root->value)) <= root->noise ? 0 : tc_sign(creal(root->value));
}

#endif
