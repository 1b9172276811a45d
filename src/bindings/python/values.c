#include "bindings/python/values.h"

#include <math.h>
#include <stdbool.h>

enum { MOST_DIMENSIONS = 8 };

typedef struct grid {
    int dimensions;
    size_t shape[MOST_DIMENSIONS];
    size_t count, integers, truth_values;
} grid;

/* Whether the value has the grid's shape from this dimension on. Counts its entries. */
static bool fits(const json_t *value, int dimension, grid *g)
{
    if (dimension == g->dimensions) {
        g->count++;
        g->integers += json_is_integer(value);
        g->truth_values += json_is_boolean(value);
        return json_is_number(value) || json_is_boolean(value) || json_is_null(value);
    }
    bool sound = json_array_size(value) == g->shape[dimension];
    for (size_t k = 0; sound && k < g->shape[dimension]; k++)
        sound = fits(json_array_get(value, k), dimension + 1, g);
    return sound;
}

static bool is_grid(const json_t *value, grid *g)
{
    *g = (grid){0};
    for (const json_t *first = value; json_array_size(first) && g->dimensions < MOST_DIMENSIONS;
         first = json_array_get(first, 0))
        g->shape[g->dimensions++] = json_array_size(first);
    return g->dimensions > 0 && fits(value, 0, g);
}

/* Returns the end of what it wrote. */
static double *flatten(const json_t *value, double *out)
{
    if (!json_is_array(value)) {
        *out = json_is_null(value) ? NAN : json_number_value(value) + json_is_true(value);
        return out + 1;
    }
    for (size_t k = 0; k < json_array_size(value); k++)
        out = flatten(json_array_get(value, k), out);
    return out;
}

static PyObject *array_of(const json_t *value, const grid *g, PyObject *make_array)
{
    PyObject *bytes = PyByteArray_FromStringAndSize(NULL, (Py_ssize_t)(g->count * sizeof(double)));
    PyObject *shape = bytes ? PyTuple_New(g->dimensions) : NULL;
    for (int k = 0; shape && k < g->dimensions; k++) {
        PyObject *length = PyLong_FromSize_t(g->shape[k]);
        if (!length || PyTuple_SetItem(shape, k, length) != 0)
            Py_CLEAR(shape);
    }
    if (shape)
        flatten(value, (void *)PyByteArray_AsString(bytes));
    const char *type = g->count == g->integers       ? "int64"
                       : g->count == g->truth_values ? "bool"
                                                     : "float64";
    PyObject *array = shape ? PyObject_CallFunction(make_array, "OsO", bytes, type, shape) : NULL;
    Py_XDECREF(bytes);
    Py_XDECREF(shape);
    return array;
}

/* Equal texts in a row share one object: a map has a status for each cell. */
static PyObject *list_of(json_t *array, PyObject *make_array)
{
    PyObject *list = PyList_New((Py_ssize_t)json_array_size(array));
    PyObject *item = NULL;
    for (size_t k = 0; list && k < json_array_size(array); k++) {
        json_t *value = json_array_get(array, k);
        bool repeats =
            item && json_is_string(value) && json_equal(value, json_array_get(array, k - 1));
        item = repeats ? Py_NewRef(item) : tc_python_value(value, make_array);
        if (!item || PyList_SetItem(list, (Py_ssize_t)k, item) != 0)
            Py_CLEAR(list);
    }
    return list;
}

static PyObject *dict_of(json_t *object, PyObject *make_array)
{
    PyObject *dict = PyDict_New();
    for (void *at = json_object_iter(object); dict && at; at = json_object_iter_next(object, at)) {
        PyObject *item = tc_python_value(json_object_iter_value(at), make_array);
        if (!item || PyDict_SetItemString(dict, json_object_iter_key(at), item) != 0)
            Py_CLEAR(dict);
        Py_XDECREF(item);
    }
    return dict;
}

PyObject *tc_python_value(json_t *value, PyObject *make_array)
{
    grid g;
    switch (json_typeof(value)) {
    case JSON_OBJECT:
        return dict_of(value, make_array);
    case JSON_ARRAY:
        return is_grid(value, &g) ? array_of(value, &g, make_array) : list_of(value, make_array);
    case JSON_STRING:
        return PyUnicode_FromString(json_string_value(value));
    case JSON_INTEGER:
        return PyLong_FromLongLong(json_integer_value(value));
    case JSON_REAL:
        return PyFloat_FromDouble(json_real_value(value));
    case JSON_NULL:
        Py_RETURN_NONE;
    default:
        return PyBool_FromLong(json_is_true(value));
    }
}
