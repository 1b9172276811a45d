#include "sweep/cell.h"

#include <string.h>

const char *tc_outcome_name(tc_outcome outcome)
{
#define NAME(outcome, name, meaning) name,
    static const char *const names[] = {TC_OUTCOME_LIST(NAME)};
    return names[outcome];
}

const char *tc_outcome_meaning(tc_outcome outcome)
{
#define MEANING(outcome, name, meaning) meaning,
    static const char *const meanings[] = {TC_OUTCOME_LIST(MEANING)};
    return meanings[outcome];
}

int tc_outcome_named(const char *text)
{
    for (int k = 0; k < TC_OUTCOMES; k++)
        if (strncmp(text, tc_outcome_name(k), strlen(tc_outcome_name(k))) == 0)
            return k;
    return -1;
}
