#include "base/suggest.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_NAME = 48,   /* later characters are not compared */
    EDIT = 4,            /* the cost of one edit, where a change of case costs 1 */
    FARTHEST = 3 * EDIT, /* a name that is further away is not suggested */
    NAMES_LISTED = 16,   /* when none is near enough */
};

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

static int substitution_cost(char a, char b)
{
    if (a == b)
        return 0;
    return tolower((unsigned char)a) == tolower((unsigned char)b) ? 1 : EDIT;
}

/* Damerau-Levenshtein distance. It is exact up to
 * FARTHEST, which only a narrow band round the diagonal can reach. */
static int edit_distance(const char *a, int a_length, const char *b, int b_length)
{
    int cost[LONGEST_NAME + 1][LONGEST_NAME + 1] = {{0}};
    for (int i = 0; i <= a_length; i++) {
        for (int j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0 || EDIT * abs(i - j) > FARTHEST) {
                cost[i][j] = EDIT * abs(i - j);
                continue;
            }
            int best = smaller(cost[i - 1][j], cost[i][j - 1]) + EDIT;
            best = smaller(best, cost[i - 1][j - 1] + substitution_cost(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = smaller(best, cost[i - 2][j - 2] + EDIT);
            cost[i][j] = best;
        }
    }
    return cost[a_length][b_length];
}

void tc_suggestion_consider(tc_suggestion *suggestion, const char *name)
{
    int typed_length = (int)strnlen(suggestion->typed, LONGEST_NAME);
    int length = (int)strnlen(name, LONGEST_NAME);
    if (EDIT * abs(length - typed_length) > FARTHEST)
        return;
    int distance = edit_distance(suggestion->typed, typed_length, name, length);
    int longer = length > typed_length ? length : typed_length;
    bool near = distance <= 2 * longer && distance <= FARTHEST;
    if (near && (!suggestion->nearest || distance < suggestion->distance)) {
        suggestion->nearest = name;
        suggestion->distance = distance;
    }
}

void tc_error_suggest(tc_error *error, const char *typed, const char *const *names, int count)
{
    tc_suggestion suggestion = {.typed = typed};
    for (int k = 0; k < count; k++)
        tc_suggestion_consider(&suggestion, names[k]);
    if (suggestion.nearest) {
        tc_error_append(error, "; did you mean '%s'?", suggestion.nearest);
        return;
    }
    for (int k = 0; k < smaller(count, NAMES_LISTED); k++)
        tc_error_append(error, "%s%s", k == 0 ? "; choose from " : ", ", names[k]);
    if (count > NAMES_LISTED)
        tc_error_append(error, ", ...");
}

int tc_name_index(const char *name, const char *const *names, int count)
{
    for (int k = 0; k < count; k++)
        if (strcmp(names[k], name) == 0)
            return k;
    return -1;
}
