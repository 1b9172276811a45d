#include "command/job/result.h"

#include <stdlib.h>

#include "base/number.h"
#include "base/suggest.h"

enum { FORMAT_VERSION = 1, LONGEST_PATH = 512 };

typedef void (*writer)(const void *data, FILE *out);

static const char *const format_names[] = {"json", "text", "csv", "latex", "html"};
enum { FORMATS = sizeof format_names / sizeof *format_names };

static writer writer_for(const tc_view *view, const char *format)
{
    const writer writers[FORMATS] = {NULL, view->text, view->csv, view->latex, view->html};
    int index = tc_name_index(format, format_names, FORMATS);
    return index < 0 ? NULL : writers[index];
}

void tc_format_list(const tc_command *command, tc_error *error)
{
    tc_error_append(error, "json");
    for (int k = 0; k < FORMATS; k++)
        if (writer_for(command->view, format_names[k]))
            tc_error_append(error, ", %s", format_names[k]);
}

tc_status tc_format_check(const tc_command *command, const char *format, tc_error *error)
{
    if (strcmp(format, "json") == 0 || writer_for(command->view, format))
        return TC_OK;
    tc_error_set(error, "%s has no format '%.100s'; it has ", command->info.name, format);
    tc_format_list(command, error);
    return TC_BAD_INPUT;
}

/* NULL if memory is short: the object is whole or absent. */
static json_t *json_of(tc_result *result)
{
    const tc_job *job = &result->job;
    if (result->json || !job->command)
        return result->json;
    json_t *object =
        json_pack("{si ss}", "format_version", FORMAT_VERSION, "command", job->command->info.name);
    if (job->model && job->parameters) {
        json_object_set_new(object, "model", tc_json_text(job->model->source.name));
        json_object_set_new(object, "parameters", tc_json_parameters(job->model, job->parameters));
    }
    if (job->data)
        job->command->view->json(job->data, object);
    json_t *notes = tc_json_nest(object, "notes", json_array());
    for (int k = 0; k < job->context.note_count; k++)
        json_array_append_new(notes, tc_json_text(job->context.notes[k]));
    if (result->status != TC_OK && result->status != TC_REFUTED)
        json_object_set_new(object, "error", tc_json_text(result->error.message));
    return result->json = tc_json_finish(object);
}

json_t *tc_result_json(tc_result *result)
{
    locale_t previous = tc_locale_enter();
    json_t *object = json_of(result);
    tc_locale_leave(previous);
    return object;
}

tc_status tc_result_render(tc_result *result, const char *format, FILE *stream)
{
    writer write = writer_for(result->job.command->view, format);
    if (write) {
        write(result->job.data, stream);
        return tc_arena_status(&result->arena);
    }
    if (!json_of(result))
        return TC_NO_MEMORY;
    if (json_dumpf(result->json, stream, JSON_INDENT(2)) != 0 && !ferror(stream))
        return TC_NO_MEMORY;
    fputc('\n', stream);
    return TC_OK;
}

tc_status tc_result_write(tc_result *result, const char *format, FILE *stream, tc_error *error)
{
    if (!result->job.data)
        return TC_FAIL(error, TC_BAD_INPUT, "the command left no result to write");
    TC_TRY(tc_format_check(result->job.command, format, error));
    locale_t previous = tc_locale_enter();
    tc_status status = tc_result_render(result, format, stream);
    tc_locale_leave(previous);
    if (status == TC_OK)
        status = tc_output_close(&(tc_output){.stream = stream}, true, error);
    return tc_error_complete(error, status);
}

static json_t *member(json_t *parent, const char *key)
{
    if (!json_is_array(parent))
        return json_object_get(parent, key);
    char *end = NULL;
    unsigned long index = strtoul(key, &end, 10);
    return *end ? NULL : json_array_get(parent, index);
}

TC_PRINTF(2, 0) static json_t *look_up(tc_result *result, const char *format, va_list values)
{
    char path[LONGEST_PATH];
    if (!result || (size_t)vsnprintf(path, sizeof path, format, values) >= sizeof path)
        return NULL;
    json_t *value = tc_result_json(result);
    char *rest = NULL;
    for (char *key = strtok_r(path, "/", &rest); key; key = strtok_r(NULL, "/", &rest))
        value = member(value, key);
    return value;
}

TC_PRINTF(2, 3) double tc_result_number(tc_result *result, const char *path, ...)
{
    va_list values;
    va_start(values, path);
    json_t *value = look_up(result, path, values);
    va_end(values);
    if (json_is_boolean(value))
        return json_is_true(value);
    return json_is_number(value) ? json_number_value(value) : NAN;
}

TC_PRINTF(2, 3) const char *tc_result_string(tc_result *result, const char *path, ...)
{
    va_list values;
    va_start(values, path);
    json_t *value = look_up(result, path, values);
    va_end(values);
    return json_string_value(value);
}

TC_PRINTF(2, 3) size_t tc_result_length(tc_result *result, const char *path, ...)
{
    va_list values;
    va_start(values, path);
    json_t *value = look_up(result, path, values);
    va_end(values);
    return json_is_object(value) ? json_object_size(value) : json_array_size(value);
}

const char *tc_result_note(const tc_result *result, size_t index)
{
    const tc_context *context = result ? &result->job.context : NULL;
    return context && index < (size_t)context->note_count ? context->notes[index] : NULL;
}

void tc_result_free(tc_result *result)
{
    if (!result)
        return;
    json_decref(result->json);
    tc_arena_release(&result->arena);
    free(result);
}
