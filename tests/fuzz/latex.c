#include "model/read/latex/latex.h"
#include "model.h"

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
    if (status != TC_OK) {
        require(status == TC_BAD_INPUT || status == TC_TOO_LARGE, "a wrong status", error.message);
        require(strncmp(error.message, "fuzz.tex", 8) == 0, "no file is named", error.message);
        require_utf8(error.message);
    } else if (is_incomplete(text)) {
        tc_model *model = NULL;
        require_utf8(text);
        require(tc_model_parse("fuzz.dde", text, strlen(text), &model, &error) != TC_OK,
                "a model loads with a ? in it", text);
    } else {
        require(!strstr(text, "\n# Ambiguous"), "an ambiguity has no ?", text);
        check_model("fuzz.dde", (const uint8_t *)text, strlen(text));
    }
    tc_arena_release(&arena);
    return 0;
}
