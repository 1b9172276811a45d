#include "report/json.h"

#include <stdlib.h>

#include "base/encoding.h"

json_t *tc_json_number(double value)
{
    return isfinite(value) ? json_real(value + 0.0) : json_null();
}

json_t *tc_json_complex(tc_complex value)
{
    const double parts[] = {creal(value), cimag(value)};
    return tc_vector_finite(2, parts) ? tc_json_numbers(2, parts) : json_null();
}

json_t *tc_json_count(int count)
{
    return count < 0 ? json_null() : json_integer(count);
}

static bool is_utf8(const char *text)
{
    while (*text) {
        const char *start = text;
        if (tc_utf8_next(&text) == TC_NOT_UTF8 && text == start + 1)
            return false;
    }
    return true;
}

json_t *tc_json_text(const char *text)
{
    if (!text)
        return json_null();
    if (is_utf8(text))
        return json_string_nocheck(text);
    char *ascii = strdup(text);
    for (char *c = ascii; c && *c; c++)
        if ((unsigned char)*c >= 0x80)
            *c = '?';
    json_t *string = json_string(ascii);
    free(ascii);
    return string;
}

json_t *tc_json_numbers(int count, const double *values)
{
    json_t *array = json_array();
    for (int k = 0; k < count; k++)
        json_array_append_new(array, tc_json_number(values[k]));
    return array;
}

json_t *tc_json_named(int count, const char *const *names, const double *values)
{
    json_t *object = json_object();
    for (int k = 0; k < count; k++)
        json_object_set_new(object, names[k], tc_json_number(values[k]));
    return object;
}
