#include "model/read/index.h"

#include <math.h>
#include <stdlib.h>

/* No value on the way to an index may pass LARGEST, so that doubles hold it exactly. */
enum { MOST_DIGITS = 6, DEEPEST = 8 }; /* of an integer, and of brackets, in an index */
static const double LARGEST = 1e12;

static bool is_index(double value)
{
    return fabs(value) <= LARGEST && value == floor(value);
}

/* These give NaN for what is no index. */
static double read_sum(const char **text, const tc_index_names *names, int depth);

static double read_integer(const char **text)
{
    double sign = tc_accept(text, "-") ? -1 : 1;
    size_t digits = strspn(*text, "0123456789");
    if (digits == 0 || digits > MOST_DIGITS)
        return NAN;
    *text += digits;
    return sign * (double)strtol(*text - digits, NULL, 10);
}

static double read_factor(const char **text, const tc_index_names *names, int depth)
{
    double sign = tc_accept(text, "-") ? -1 : 1;
    if (depth < DEEPEST && tc_accept(text, "(")) {
        double value = read_sum(text, names, depth + 1);
        return tc_accept(text, ")") ? sign * value : NAN;
    }
    *text = tc_skip_spaces(*text);
    size_t length = tc_name_length(*text);
    if (length == 0 || !names)
        return sign * read_integer(text);
    *text += length;
    return sign * names->value(names->user, *text - length, length);
}

static double read_product(const char **text, const tc_index_names *names, int depth)
{
    double value = read_factor(text, names, depth);
    while (is_index(value)) {
        if (tc_accept(text, "*"))
            value *= read_factor(text, names, depth);
        else if (tc_accept(text, "/"))
            value /= read_factor(text, names, depth);
        else
            return value;
    }
    return NAN;
}

static double read_sum(const char **text, const tc_index_names *names, int depth)
{
    double value = read_product(text, names, depth);
    while (is_index(value)) {
        if (tc_accept(text, "+"))
            value += read_product(text, names, depth);
        else if (tc_accept(text, "-"))
            value -= read_product(text, names, depth);
        else
            return value;
    }
    return NAN;
}

bool tc_index_read(const char **text, const tc_index_names *names, long *index)
{
    const char *c = *text;
    double value = read_sum(&c, names, 0);
    if (isnan(value))
        return false;
    *index = (long)value;
    *text = tc_skip_spaces(c);
    return true;
}

bool tc_index_read_range(const char **text, const tc_index_names *names, tc_index_range *range)
{
    const char *c = *text;
    tc_index_range found;
    if (!tc_index_read(&c, names, &found.first) || !tc_accept(&c, "..") ||
        !tc_index_read(&c, names, &found.last))
        return false;
    *text = c;
    *range = found;
    return true;
}

tc_status tc_index_count_text(const tc_reader *reader, int line, size_t added, size_t *size)
{
    *size += added;
    if (*size > (size_t)TC_MAX_EXPANDED_MIB << 20)
        return TC_REFUSE_SIZE(reader, line,
                              "written out in full, the arrays are longer than the limit of %d MiB",
                              TC_MAX_EXPANDED_MIB);
    return tc_arena_status(reader->scratch);
}
