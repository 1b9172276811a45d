#include "model/read/latex/latex.h"
#include "model.h"

/* A copy with 1 for each missing value. */
static const char *with_values(const char *model, tc_arena *arena)
{
    char *copy = TC_COPY(arena, char, model, strlen(model) + 1);
    for (char *c = copy ? strstr(copy, "\n# Give") : NULL; c && (c = strchr(c, '?'));)
        *c = '1';
    return copy ? copy : "";
}

/* Whether the model has a ? outside its comments. */
static bool is_incomplete(const char *model)
{
    for (const char *c = model; *(c += strcspn(c, "#?")); c += strcspn(c, "\n"))
        if (*c == '?')
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    tc_arena arena = {0};
    tc_error error;
    tc_context context = {.arena = &arena, .error = &error};
    const char *text = NULL;
    tc_status status = tc_latex_convert("fuzz.tex", (const char *)data, size, &text, &context);
    text = status == TC_OK ? with_values(text, &arena) : "";
    if (status != TC_OK) {
        require(status == TC_BAD_INPUT || status == TC_TOO_LARGE, "a wrong status", error.message);
        require(strncmp(error.message, "fuzz.tex", 8) == 0, "no file is named", error.message);
        require_utf8(error.message);
    } else if (is_incomplete(text)) {
        tc_model *model = NULL;
        require_utf8(text);
        tc_model_parse("fuzz.dde", text, strlen(text), &model, &error);
        /* A function that nothing calls is not parsed. */
        require(!model || model->source.functions.count > 0, "a model loads with a ? in it", text);
        tc_model_free(model);
    } else {
        require(!strstr(text, "\n# Ambiguous"), "an ambiguity has no ?", text);
        check_model("fuzz.dde", (const uint8_t *)text, strlen(text));
    }
    tc_arena_release(&arena);
    return 0;
}
