#include "report/json.h"

#include <stdlib.h>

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

json_t *tc_json_text(const char *text)
{
    if (!text)
        return json_null();
    json_t *string = json_string(text);
    char *ascii = string ? NULL : strdup(text);
    if (ascii) {
        for (char *c = ascii; *c; c++)
            if ((unsigned char)*c >= 0x80)
                *c = '?';
        string = json_string(ascii);
    }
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
