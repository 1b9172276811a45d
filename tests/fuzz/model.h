/* What must hold of any bytes that are read as a model. */
#ifndef TC_TESTS_FUZZ_MODEL_H
#define TC_TESTS_FUZZ_MODEL_H

#include <stdlib.h>

#include "base/encoding.h"
#include "model/model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool condition, const char *what, const char *text)
{
    if (condition)
        return;
    fprintf(stderr, "%s:\n%s\n", what, text);
    abort();
}

static inline void require_utf8(const char *text)
{
    for (const char *c = text, *start = c; *c; start = c)
        require(tc_utf8_next(&c) != TC_NOT_UTF8 || c > start + 1, "not UTF-8", text);
}

/* The sanitizers see any step that reads outside the inputs or the registers. */
static inline void run_tapes(const tc_model *m)
{
    const tc_tape *tapes[] = {&m->rhs,    &m->operands, &m->jacobian, &m->variation,
                              &m->second, &m->third,    &m->history};
    tc_arena arena = {0};
    double *inputs = TC_NEW(&arena, double, 4 * m->block);
    double *registers = TC_NEW(&arena, double, m->longest_tape);
    for (int k = 0; k < 7 && !arena.failed; k++)
        tc_tape_run(tapes[k], inputs, registers);
    tc_arena_release(&arena);
}

static inline int check_model(const char *name, const uint8_t *data, size_t size)
{
    tc_model *model = NULL;
    tc_error error;
    tc_status status = tc_model_parse(name, (const char *)data, size, &model, &error);
    if (status == TC_OK) {
        require_utf8(model->source.text);
        for (int i = 0; i < model->states; i++)
            require(tc_model_state(model, model->state_names[i], NULL) == i, "a state is lost",
                    model->state_names[i]);
        run_tapes(model);
    } else {
        require(status == TC_BAD_INPUT || status == TC_TOO_LARGE, "a wrong status", error.message);
        require(strncmp(error.message, name, strlen(name)) == 0, "no file is named", error.message);
        const char *cause = strchr(error.message, ' ');
        require(strncmp(cause, " syntax error", 13) != 0, "libconfig was given bad syntax",
                error.message);
        require_utf8(error.message);
    }
    tc_model_free(model);
    return 0;
}

#endif
