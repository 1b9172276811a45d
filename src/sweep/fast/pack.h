/* A few lanes in one vector register. A long formula on packs keeps its terms in registers, where
 * one loop over all the lanes for each term would go through memory. */
#ifndef TC_SWEEP_FAST_PACK_H
#define TC_SWEEP_FAST_PACK_H

#include <stdint.h>

#include "sweep/fast/lanes.h"

enum { TC_PACK = 4 };

typedef double tc_pack __attribute__((vector_size(TC_PACK * sizeof(double))));
typedef int64_t tc_pack_bits __attribute__((vector_size(sizeof(tc_pack))));

typedef struct tc_complex_pack {
    tc_pack re, im;
} tc_complex_pack;

/* How a call passes a pack depends on the width that the code was built for. So no function that
 * takes or returns one may be called, and the compiler's warning of that does not apply. */
#define TC_PACKED static inline __attribute__((always_inline))
#pragma GCC diagnostic ignored "-Wpsabi"

TC_PACKED tc_pack tc_pack_of(double x)
{
    return (tc_pack){x, x, x, x};
}

TC_PACKED tc_pack tc_pack_load(const tc_lanes *lanes, int first)
{
    tc_pack x;
    memcpy(&x, lanes->at + first, sizeof x);
    return x;
}

TC_PACKED void tc_pack_store(tc_lanes *lanes, int first, tc_pack x)
{
    memcpy(lanes->at + first, &x, sizeof x);
}

TC_PACKED tc_pack tc_pack_abs(tc_pack x)
{
    return (tc_pack)((tc_pack_bits)x & INT64_MAX);
}

/* exp(i angle), to within a few eps times 1 + |angle|. Taylor's series is summed at a quarter of
 * the angle, less its whole turns, and squared twice. Adding 1.5 2^52 rounds to a whole number. */
TC_PACKED tc_complex_pack tc_pack_rotation(tc_pack angle)
{
    tc_pack turns = angle * (0.5 / TC_PI);
    tc_pack x = (turns - (turns + 0x1.8p52 - 0x1.8p52)) * (TC_PI / 2);
    tc_pack square = x * x;
    double factorial = 20922789888000; /* of 16, the last power that matters */
    tc_pack c = tc_pack_of(1 / factorial);
    tc_pack s = tc_pack_of(1 / (17 * factorial));
#pragma GCC unroll 8
    for (int k = 16; k > 0; k -= 2) {
        s = k / factorial - s * square;
        factorial /= k * (k - 1);
        c = 1 / factorial - c * square;
    }
    s *= x;
    tc_complex_pack half = {(c - s) * (c + s), 2 * c * s};
    return (tc_complex_pack){(half.re - half.im) * (half.re + half.im), 2 * half.re * half.im};
}

#endif
