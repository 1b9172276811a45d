/* Seeded models of the kinds that papers study, with no guess and no scan. */
#ifndef TC_TESTS_REALISTIC_H
#define TC_TESTS_REALISTIC_H

#include <stdbool.h>
#include <stdint.h>

enum { REALISTIC_TEXT_SIZE = 4096, REALISTIC_MOST_STATES = 6 };

/* Its parameters are tau, a delay, and g, a factor of 1 on one of its rates. */
typedef struct realistic_model {
    char text[REALISTIC_TEXT_SIZE];
    const char *family;
    bool populations; /* no state may be negative */
    int invader;      /* a state that is positive if `invades`, and else zero; or -1 */
    bool invades;
    double time_unit, units[REALISTIC_MOST_STATES];
} realistic_model;

/* With `rescaled`, the same model in other units of time and of each state. */
realistic_model realistic_model_of(uint64_t seed, bool rescaled);

#endif
