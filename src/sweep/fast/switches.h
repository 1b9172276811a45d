/* Stability switches of G0(lambda) + G1(lambda) exp(-lambda d), as the delay d grows from 0. A root
 * is at i omega for some d exactly when |G0| = |G1| there. */
#ifndef TC_SWEEP_FAST_SWITCHES_H
#define TC_SWEEP_FAST_SWITCHES_H

#include "hopf/frequencies.h"
#include "sweep/fast/quasipolynomial.h"

typedef struct tc_switches {
    int unstable; /* at d = 0; TC_IN_DOUBT if anything is */
    int count, capacity;
    tc_frequency *items; /* with 0 < phase < 2 pi */
} tc_switches;

/* For polynomials, from the positive roots of |P|^2 - |Q|^2 in omega^2. P is monic, and of higher
 * degree. There must be room for as many frequencies as that degree. */
void tc_switches_of_polynomials(tc_switches *switches, tc_polynomial p, tc_polynomial q);

/* With other delays in G0 and G1, by a sweep in omega. G0 is the first `split` terms of f. */
void tc_switches_by_sweep(tc_switches *switches, tc_quasi f, int split);

/* The number of unstable roots at a delay, or TC_IN_DOUBT. */
int tc_switches_unstable(const tc_switches *switches, double delay);

/* The switches of one factor of the determinant, along a scan that lengthens its delay. */
typedef struct tc_scanned_switches {
    const tc_switches *switches;
    double start, rate; /* the delay is start + rate * (the distance along the scan) */
    int multiplicity;
} tc_scanned_switches;

typedef struct tc_loss {
    int unstable_at_start;  /* TC_IN_DOUBT if anything is */
    double distance, omega; /* NaN if stability is not lost */
    int multiplicity;
} tc_loss;

/* The first loss of stability in a scan of this length, which may be infinite. */
tc_loss tc_switches_first_loss(const tc_scanned_switches *factors, int count, double length);

#endif
