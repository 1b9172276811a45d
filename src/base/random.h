/* A seeded stream of numbers (SplitMix64). A generator of GSL's could run on our own memory, but
 * would be no shorter, and the stream is part of the results: it decides which equilibria a search
 * meets first, and which members of a continuum it lists. */
#ifndef TC_BASE_RANDOM_H
#define TC_BASE_RANDOM_H

#include <stdint.h>

typedef struct tc_random {
    uint64_t state;
} tc_random;

/* Uniform on [low, high). */
static inline double tc_random_uniform(tc_random *random, double low, double high)
{
    uint64_t z = random->state += 0x9E3779B97F4A7C15U;
    z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBU;
    return low + (high - low) * (double)((z ^ (z >> 31)) >> 11) * 0x1p-53;
}

#endif
