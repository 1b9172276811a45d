/* From a file or a text to a model. */
#include <stdlib.h>

#include "base/encoding.h"
#include "base/file.h"
#include "base/number.h"
#include "model/model.h"
#include "model/read/format.h"

enum { LARGEST_FILE = TC_MAX_FILE_MIB << 20 };

/* Forgets what an earlier reader left in the model. */
static tc_status read_as(tc_format_reader reader, const tc_source *file, tc_model *model,
                         tc_error *error)
{
    tc_arena_release(&model->arena);
    *model = (tc_model){0};
    tc_error_set(error, "%s", "");
    model->source.path = tc_arena_text(&model->arena, file->path, strlen(file->path));
    model->source.text = tc_arena_text(&model->arena, file->text, strlen(file->text));
    tc_status status = tc_arena_status(&model->arena);
    if (status == TC_OK)
        status = reader(&model->source, &model->arena, error);
    return status == TC_OK ? tc_model_compile(model, error) : status;
}

static tc_status read_and_compile(tc_model *model, const char *name, const char *text, size_t size,
                                  tc_error *error)
{
    if (size > LARGEST_FILE)
        return TC_FAIL(error, TC_TOO_LARGE, "%s: a model file may have at most %d MiB", name,
                       TC_MAX_FILE_MIB);
    tc_arena scratch = {0};
    tc_decoded decoded = {0};
    tc_status status = tc_decode(name, text, size, &decoded, &scratch, error);
    const tc_source file = {.path = name, .text = decoded.text};
    tc_format_reader readers[TC_MOST_FORMATS];
    int count = status == TC_OK ? tc_formats_to_try(&file, readers, &scratch) : 0;
    for (int k = 0; k < count && (k == 0 || status == TC_BAD_INPUT); k++)
        status = scratch.failed ? TC_NO_MEMORY : read_as(readers[k], &file, model, error);
    tc_arena_release(&scratch);
    return status;
}

tc_status tc_model_parse(const char *name, const char *text, size_t size, tc_model **model,
                         tc_error *error)
{
    tc_error_set(error, "%s", "");
    locale_t previous = tc_locale_enter();
    *model = calloc(1, sizeof **model);
    tc_status status = *model ? read_and_compile(*model, name, text, size, error) : TC_NO_MEMORY;
    tc_locale_leave(previous);
    if (status != TC_OK) {
        tc_model_free(*model);
        *model = NULL;
    }
    return tc_error_complete(error, status);
}

tc_status tc_model_load(const char *path, tc_model **model, tc_error *error)
{
    *model = NULL;
    char *text = NULL;
    size_t size = 0;
    tc_status status = tc_file_read(path, LARGEST_FILE + 1, &text, &size, error);
    if (status == TC_OK)
        status = tc_model_parse(path, text, size, model, error);
    free(text);
    return tc_error_complete(error, status);
}

void tc_model_free(tc_model *model)
{
    if (model)
        tc_arena_release(&model->arena);
    free(model);
}
