/* Constant expressions, such as "1/70", which stand wherever a number may. */
#include "model/expression/expression.h"
#include "model/expression/plain.h"

tc_status tc_constant_compile(const char *text, tc_tape *tape, tc_arena *arena, tc_error *error)
{
    tc_scope scope;
    int node = TC_ZERO;
    tc_status status = tc_scope_init(&scope, NULL, arena);
    const tc_setting setting = {.text = tc_plain_text(text, arena)};
    if (status == TC_OK)
        status = tc_expression_parse(&scope, &setting, 0, &node, error);
    return status == TC_OK ? tc_tape_compile(tape, &scope.graph, &node, 1, arena) : status;
}

static tc_status evaluate_constant(const char *text, double *value, tc_arena *scratch,
                                   tc_error *error)
{
    tc_tape tape;
    tc_status status = tc_constant_compile(text, &tape, scratch, error);
    if (status != TC_OK)
        return status;
    double *registers = TC_NEW(scratch, double, tape.length);
    if (!registers)
        return TC_NO_MEMORY;
    tc_tape_run(&tape, NULL, registers);
    *value = registers[tape.outputs[0]];
    if (!isfinite(*value))
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%.*s is not a finite number; look for a division by 0 or an overflow",
                       tc_excerpt_length(text, strchr(text, '\0')), text);
    return TC_OK;
}

tc_status tc_constant_value(const char *text, double *value, tc_error *error)
{
    TC_ARENA_ON_STACK(scratch, 64 << 10); /* enough for any cell of a table */
    tc_status status = evaluate_constant(text, value, &scratch, error);
    tc_arena_release(&scratch);
    return status;
}
