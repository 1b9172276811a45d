/* From a result's JSON tree to Python's objects, with no text in between. */
#ifndef TC_BINDINGS_PYTHON_VALUES_H
#define TC_BINDINGS_PYTHON_VALUES_H

#define PY_SSIZE_T_CLEAN
#include <Python.h>

#include <jansson.h>

/* A new reference, or NULL with an exception set. A list, or a rectangular list of lists, that has
 * only numbers, truth values and nulls becomes make_array(bytes, type, shape). The bytes are
 * doubles, with NaN for null, and the type is "bool", "int64" or "float64". */
PyObject *tc_python_value(json_t *value, PyObject *make_array);

#endif
