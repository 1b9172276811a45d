#include "model/read/ode_index.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/expression/plain.h"

/* No value on the way to an index may pass LARGEST, so that doubles hold it exactly. */
enum { MOST_DIGITS = 6, DEEPEST = 8 }; /* of an integer, and of brackets, in an index */
static const double LARGEST = 1e12;

/* Reads a short integer, and moves past it. */
static bool read_integer(const char **text, long *value)
{
    const char *start = tc_skip_spaces(*text);
    size_t digits = strspn(start + (*start == '-'), "0123456789");
    if (digits == 0 || digits > MOST_DIGITS)
        return false;
    *value = strtol(start, NULL, 10);
    *text = tc_skip_spaces(start + (*start == '-') + digits);
    return true;
}

bool tc_ode_read_range(const char **text, tc_ode_range *range)
{
    const char *c = *text;
    tc_ode_range found = {.given = true};
    if (!read_integer(&c, &found.first) || strncmp(c, "..", 2) != 0)
        return false;
    c += 2;
    if (!read_integer(&c, &found.last) || *c != ']')
        return false;
    *text = c + 1;
    *range = found;
    return true;
}

static bool accept(const char **text, char character)
{
    const char *c = tc_skip_spaces(*text);
    if (tc_lower(*c) != character)
        return false;
    *text = c + 1;
    return true;
}

/* These give NaN for what is no index. */
static double read_sum(const char **text, const long *j, int depth);

static double read_factor(const char **text, const long *j, int depth)
{
    long integer = 0;
    double sign = accept(text, '-') ? -1 : 1;
    if (j && accept(text, 'j'))
        return sign * (double)*j;
    if (depth < DEEPEST && accept(text, '(')) {
        double value = read_sum(text, j, depth + 1);
        return accept(text, ')') ? sign * value : NAN;
    }
    return read_integer(text, &integer) ? sign * (double)integer : NAN;
}

static double read_product(const char **text, const long *j, int depth)
{
    double value = read_factor(text, j, depth);
    while (fabs(value) <= LARGEST && accept(text, '*'))
        value *= read_factor(text, j, depth);
    return fabs(value) <= LARGEST ? value : NAN;
}

static double read_sum(const char **text, const long *j, int depth)
{
    double value = read_product(text, j, depth);
    while (fabs(value) <= LARGEST) {
        if (accept(text, '+'))
            value += read_product(text, j, depth);
        else if (accept(text, '-'))
            value -= read_product(text, j, depth);
        else
            return value;
    }
    return NAN;
}

bool tc_ode_read_index(const char **text, const long *j, long *index)
{
    double value = read_sum(text, j, 0);
    if (isnan(value) || !accept(text, ']'))
        return false;
    *index = (long)value;
    return true;
}

/* XPPAUT gathers the digits after j into one number, so [j*2+1] is 21 j; and without j in front it
 * reads the first number alone, so [2*j] is 2. */
bool tc_ode_index_is_portable(const char *text)
{
    long integer = 0;
    if (*text != 'j')
        return read_integer(&text, &integer) && *text == ']';
    text++;
    if ((accept(&text, '+') || accept(&text, '-') || accept(&text, '*')) &&
        !(read_integer(&text, &integer) && integer >= 0))
        return false;
    return accept(&text, ']');
}
