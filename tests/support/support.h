/* What the tests share. They run with the top of the source tree as their working folder. */
#ifndef TC_TESTS_SUPPORT_H
#define TC_TESTS_SUPPORT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/random.h"
#include "model/model.h"

/* Begins a cmocka test that has no fixture. */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails unless |actual - expected| <= relative |expected| + absolute. */
#define assert_close(actual, expected, relative, absolute)                                         \
    check_close(actual, expected, relative, absolute, #actual, __FILE__, __LINE__)
void check_close(double actual, double expected, double relative, double absolute, const char *what,
                 const char *file, int line);

#define assert_contains(text, part) check_contains(text, part, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, const char *file, int line);

/* A path such as "configs/wright.cfg" or, if it has an '=' in it, the text of a model, which is
 * read as plain equations alone if it starts with "#dde". It must load. */
tc_model *load_model(const char *path_or_text);

/* One run of a command, through the public interface. */
typedef struct outcome {
    tc_model *model;
    tc_result *result;
    tc_status status; /* of loading, if that failed */
    tc_error error;
    char *output; /* what it wrote; never NULL */
} outcome;

/* `arguments` is a printf format for a command line without the model, split at spaces:
 * "roots --count 3 --set tau=%g". */
outcome run_command(const char *path_or_text, const char *arguments, ...) TC_PRINTF(2, 3);

/* The same, but it must succeed. */
outcome run_ok(const char *path_or_text, const char *arguments, ...) TC_PRINTF(2, 3);

/* Whether a note of the result has this text in it. */
bool has_note(const outcome *run, const char *part);

void release(outcome *run);

#endif
