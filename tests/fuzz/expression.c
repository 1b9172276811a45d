/* The bytes as one expression: in a model that has each kind of name, and as an option's value. */
#include "model/expression/expression.h"
#include "model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    tc_arena arena = {0};
    const char *expression = tc_arena_text(&arena, (const char *)data, size);
    const char *text = tc_arena_printf(&arena,
                                       "parameters = { a = 2; tau = 1; };"
                                       "definitions = { s = \"t - tau\"; f = \"a*y(s)\"; };"
                                       "equations = { y = \"f\"; x = \"%s\"; };",
                                       expression);
    check_model("fuzz.cfg", (const uint8_t *)text, strlen(text));
    double value = 0;
    tc_error error;
    if (tc_constant_value(expression, &value, &error) == TC_OK)
        require(isfinite(value), "not finite", expression);
    tc_arena_release(&arena);
    return 0;
}
