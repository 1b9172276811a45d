/* The module taucrit._core, whose functions _core.pyi describes. It knows no command by name. A
 * failure of the library comes back as a status and a message, for the Python side to raise. */
#include "bindings/python/values.h"

#include "base/openblas.h"
#include "command/job/result.h"

static const char MODEL[] = "taucrit.model";
static const char RESULT[] = "taucrit.result";

/* Takes over the reference to `value`, which is NULL after an exception. */
static PyObject *outcome(tc_status status, const tc_error *error, PyObject *value)
{
#define STATUS_NAME(name, text) #name,
    static const char *const names[] = {TC_STATUS_LIST(STATUS_NAME)};
    return Py_BuildValue("syN", names[status], error->message, value);
}

static PyObject *describe_command(const tc_command_info *command)
{
    PyObject *options = PyList_New(0);
    const tc_option_info *option = NULL;
    for (size_t k = 0; options && (option = tc_command_option_at(command, k)); k++) {
        PyObject *item = Py_BuildValue("szs", option->name, option->argument, option->help);
        if (!item || PyList_Append(options, item) != 0)
            Py_CLEAR(options);
        Py_XDECREF(item);
    }
    return Py_BuildValue("ssNzN", command->name, command->summary,
                         PyBool_FromLong(command->needs_model), command->operand_option, options);
}

static PyObject *commands(PyObject *Py_UNUSED(module), PyObject *Py_UNUSED(arguments))
{
    PyObject *list = PyList_New(0);
    for (size_t k = 0; list && tc_command_at(k); k++) {
        PyObject *item = describe_command(tc_command_at(k));
        if (!item || PyList_Append(list, item) != 0)
            Py_CLEAR(list);
        Py_XDECREF(item);
    }
    return list;
}

static void free_model(PyObject *capsule)
{
    tc_model_free(PyCapsule_GetPointer(capsule, MODEL));
}

static PyObject *load(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const char *path = NULL;
    const char *text = NULL;
    Py_ssize_t size = 0;
    if (!PyArg_ParseTuple(arguments, "yz#", &path, &text, &size))
        return NULL;
    tc_model *model = NULL;
    tc_error error = {""};
    PyThreadState *thread = PyEval_SaveThread();
    tc_status status = text ? tc_model_parse(path, text, (size_t)size, &model, &error)
                            : tc_model_load(path, &model, &error);
    PyEval_RestoreThread(thread);
    PyObject *handle = model ? PyCapsule_New(model, MODEL, free_model) : Py_NewRef(Py_None);
    if (!handle)
        tc_model_free(model);
    return outcome(status, &error, handle);
}

static PyObject *describe(PyObject *Py_UNUSED(module), PyObject *handle)
{
    const tc_model *model = PyCapsule_GetPointer(handle, MODEL);
    if (!model)
        return NULL;
    json_t *object = json_object();
    json_t *states = tc_json_nest(object, "states", json_array());
    for (int i = 0; i < model->states; i++)
        json_array_append_new(states, tc_json_text(model->state_names[i]));
    json_object_set_new(object, "parameters", tc_json_parameters(model, model->defaults));
    json_object_set_new(object, "text", tc_json_text(model->source.text));
    object = tc_json_finish(object);
    PyObject *value = object ? tc_python_value(object, NULL) : PyErr_NoMemory();
    json_decref(object);
    return value;
}

/* NULL with an exception set, unless `list` holds pairs of a name and of bytes or None. */
static tc_options *options_of(PyObject *list)
{
    tc_options *options = tc_options_new();
    bool sound = options || PyErr_NoMemory();
    for (Py_ssize_t k = 0; sound && k < PyList_Size(list); k++) {
        const char *name = NULL;
        PyObject *value = NULL;
        char *text = NULL;
        sound = PyArg_ParseTuple(PyList_GetItem(list, k), "sO", &name, &value) &&
                (value == Py_None || PyBytes_AsStringAndSize(value, &text, NULL) == 0) &&
                (tc_options_set(options, name, text) == TC_OK || PyErr_NoMemory());
    }
    if (!sound)
        tc_options_free(options);
    return sound ? options : NULL;
}

/* OpenBLAS's threads would compete with ours, but NumPy may share it. So it is kept to one thread
 * only while there are runs. The interpreter's lock guards the count. */
static void count_runs(int change)
{
    static int runs;
    static int blas_threads;
    if (!openblas_set_num_threads)
        return;
    if (runs == 0)
        blas_threads = openblas_get_num_threads();
    runs += change;
    openblas_set_num_threads(runs > 0 ? 1 : blas_threads);
}

static int is_stopped(double Py_UNUSED(done), double Py_UNUSED(total), void *flag)
{
    return *(const volatile char *)flag;
}

/* A result keeps its model alive. */
static void free_result(PyObject *capsule)
{
    tc_result_free(PyCapsule_GetPointer(capsule, RESULT));
    Py_XDECREF(PyCapsule_GetContext(capsule));
}

static PyObject *result_handle(tc_result *result, PyObject *model)
{
    PyObject *handle = result ? PyCapsule_New(result, RESULT, free_result) : PyErr_NoMemory();
    if (handle)
        PyCapsule_SetContext(handle, Py_NewRef(model));
    else
        tc_result_free(result);
    return handle;
}

static PyObject *run(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    const char *command = NULL;
    PyObject *handle = NULL;
    PyObject *list = NULL;
    PyObject *stop = NULL;
    if (!PyArg_ParseTuple(arguments, "sOO!Y", &command, &handle, &PyList_Type, &list, &stop))
        return NULL;
    const tc_model *model = handle == Py_None ? NULL : PyCapsule_GetPointer(handle, MODEL);
    tc_options *options = model || handle == Py_None ? options_of(list) : NULL;
    if (!options)
        return NULL;
    tc_options_set_progress(options, is_stopped, PyByteArray_AsString(stop));
    tc_result *result = NULL;
    tc_error error = {""};
    count_runs(1);
    PyThreadState *thread = PyEval_SaveThread();
    tc_status status = tc_run(command, model, options, &result, &error);
    if (result)
        tc_result_json(result); /* it takes time for a large map, and needs no lock */
    PyEval_RestoreThread(thread);
    count_runs(-1);
    tc_options_free(options);
    return outcome(status, &error, result_handle(result, handle));
}

static PyObject *values(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *handle = NULL;
    PyObject *make_array = NULL;
    tc_result *result = PyArg_ParseTuple(arguments, "OO", &handle, &make_array)
                            ? PyCapsule_GetPointer(handle, RESULT)
                            : NULL;
    if (!result)
        return NULL;
    json_t *object = tc_result_json(result);
    PyObject *dict = object ? tc_python_value(object, make_array) : PyErr_NoMemory();
    json_decref(object); /* it is many times the size of the arrays, and can be built again */
    result->json = NULL;
    return dict;
}

static PyObject *write_result(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *handle = NULL;
    const char *format = NULL;
    tc_result *result = PyArg_ParseTuple(arguments, "Os", &handle, &format)
                            ? PyCapsule_GetPointer(handle, RESULT)
                            : NULL;
    char *text = NULL;
    size_t size = 0;
    FILE *stream = result ? open_memstream(&text, &size) : NULL;
    if (!stream)
        return result ? PyErr_NoMemory() : NULL;
    tc_error error = {""};
    PyThreadState *thread = PyEval_SaveThread();
    tc_status status = tc_result_write(result, format, stream, &error);
    PyEval_RestoreThread(thread);
    PyObject *bytes =
        fclose(stream) == 0 ? PyBytes_FromStringAndSize(text, (Py_ssize_t)size) : PyErr_NoMemory();
    free(text);
    return outcome(status, &error, bytes);
}

static PyObject *plot(PyObject *Py_UNUSED(module), PyObject *arguments)
{
    PyObject *handle = NULL;
    PyObject *list = NULL;
    tc_result *result = PyArg_ParseTuple(arguments, "OO!", &handle, &PyList_Type, &list)
                            ? PyCapsule_GetPointer(handle, RESULT)
                            : NULL;
    tc_options *options = result ? options_of(list) : NULL;
    if (!options)
        return NULL;
    tc_error error = {""};
    count_runs(1);
    PyThreadState *thread = PyEval_SaveThread();
    tc_status status = tc_result_plot(result, options, &error);
    PyEval_RestoreThread(thread);
    count_runs(-1);
    tc_options_free(options);
    return outcome(status, &error, Py_NewRef(Py_None));
}

PyMODINIT_FUNC PyInit__core(void); /* NOLINT(bugprone-reserved-identifier): Python's rule */

PyMODINIT_FUNC PyInit__core(void)
{
    static PyMethodDef functions[] = {
        {"commands", commands, METH_NOARGS, NULL}, {"load", load, METH_VARARGS, NULL},
        {"describe", describe, METH_O, NULL},      {"run", run, METH_VARARGS, NULL},
        {"values", values, METH_VARARGS, NULL},    {"write", write_result, METH_VARARGS, NULL},
        {"plot", plot, METH_VARARGS, NULL},        {NULL, NULL, 0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "taucrit._core", .m_size = -1,
                                     .m_methods = functions};
    PyObject *module = PyModule_Create(&definition);
    if (module && PyModule_AddStringConstant(module, "version", tc_version()) != 0)
        Py_CLEAR(module);
    return module;
}
