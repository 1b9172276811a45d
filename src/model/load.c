/* From a file or a text to a model. */
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "base/encoding.h"
#include "base/number.h"
#include "model/model.h"

enum { LARGEST_FILE = TC_MAX_FILE_MIB << 20 };

/* By the extension or, for a pipe or a download such as model.txt, by the text. */
static bool is_ode(const tc_source *source)
{
    const char *extension = strrchr(source->path, '.');
    if (extension && strcasecmp(extension, ".ode") == 0)
        return true;
    return !(extension && strcasecmp(extension, ".cfg") == 0) && tc_ode_recognize(source->text);
}

static tc_status refuse_unsupported(const tc_source *source, tc_error *error)
{
    const tc_settings *equations = &source->equations;
    const tc_setting *settings[] = {
        source->constraint_count ? &equations->items[equations->count - 1] : NULL,
        source->orders.items, source->domain.items,
        source->characteristic.text ? &source->characteristic : NULL};
    static const char *const names[] = {"constraints", "orders", "domain", "characteristic"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (settings[k])
            return TC_FAIL(error, TC_BAD_INPUT, "%s:%d: '%s' is not supported", source->path,
                           settings[k]->line, names[k]);
    return TC_OK;
}

static tc_status read_and_compile(tc_model *model, const char *name, const char *text, size_t size,
                                  tc_error *error)
{
    if (size > LARGEST_FILE)
        return TC_FAIL(error, TC_TOO_LARGE, "%s: a model file may have at most %d MiB", name,
                       TC_MAX_FILE_MIB);
    tc_decoded decoded = {0};
    model->source.path = tc_arena_text(&model->arena, name, strlen(name));
    tc_status status = tc_decode(name, text, size, &decoded, &model->arena, error);
    model->source.text = decoded.text;
    if (status == TC_OK && is_ode(&model->source))
        status = tc_ode_read(&model->source, &model->arena, error);
    else if (status == TC_OK)
        status = tc_config_read(&model->source, &model->arena, error);
    if (status == TC_OK)
        status = refuse_unsupported(&model->source, error);
    return status == TC_OK ? tc_model_compile(model, error) : status;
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
    FILE *file = fopen(path, "rbe");
    if (!file)
        return TC_FAIL(error, TC_IO_ERROR, "cannot open %s: %s", path, strerror(errno));
    char *text = malloc(LARGEST_FILE + 1);
    size_t size = text ? fread(text, 1, LARGEST_FILE + 1, file) : 0;
    tc_status status = TC_NO_MEMORY;
    if (ferror(file))
        status = TC_FAIL(error, TC_IO_ERROR, "cannot read %s: %s", path, strerror(errno));
    else if (text)
        status = tc_model_parse(path, text, size, model, error);
    free(text);
    fclose(file);
    return tc_error_complete(error, status);
}

void tc_model_free(tc_model *model)
{
    if (model)
        tc_arena_release(&model->arena);
    free(model);
}
