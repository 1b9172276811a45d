/* taucrit: Hopf-bifurcation analysis of delay differential equations.
 * SPDX-License-Identifier: GPL-3.0-or-later
 *
 * Load a model, set options, run a command, read its result:
 *
 *     tc_model_load("model.cfg", &model, &error);
 *     tc_run("critical", model, NULL, &result, &error);
 *     double tau = tc_result_number(result, "critical");
 *
 * Commands, options and the keys of results have the names that the program gives them.
 *
 * The library has no global state, and never prints, exits or aborts. Any number of threads may
 * share a model and a set of options that nobody is changing; a result belongs to one thread at a
 * time. Every `error` argument may be NULL, and every function that frees accepts NULL. */
#ifndef TAUCRIT_TAUCRIT_H
#define TAUCRIT_TAUCRIT_H

#include <stddef.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define TC_API __attribute__((visibility("default")))
#else
#define TC_API
#endif

/* ---- Status ---- */

/* New statuses join at the end; treat one that you do not know as a failure. */
#define TC_STATUS_LIST(X)                                                                          \
    X(TC_OK, "done")                                                                               \
    X(TC_REFUTED, "a claim was refuted")                                                           \
    X(TC_BAD_INPUT, "bad input")                                                                   \
    X(TC_TOO_LARGE, "the input is past a limit")                                                   \
    X(TC_IO_ERROR, "a file could not be read or written")                                          \
    X(TC_NO_MEMORY, "out of memory")                                                               \
    X(TC_NO_CONVERGENCE, "the numerics did not converge")                                          \
    X(TC_UNCERTAIN, "the answer could not be confirmed")                                           \
    X(TC_INTERRUPTED, "interrupted")

#define TC_STATUS_ENUMERATOR(name, text) name,
typedef enum tc_status { TC_STATUS_LIST(TC_STATUS_ENUMERATOR) } tc_status;
#undef TC_STATUS_ENUMERATOR

/* What went wrong and what to do about it, in UTF-8. Set whenever a call does not return TC_OK. */
typedef struct tc_error {
    char message[1024];
} tc_error;

/* Both return static strings. */
TC_API const char *tc_status_text(tc_status status);
TC_API const char *tc_version(void);

/* ---- Models ---- */

typedef struct tc_model tc_model;

/* Reads a model file. The caller owns *model, which is NULL on failure. */
TC_API tc_status tc_model_load(const char *path, tc_model **model, tc_error *error);

/* The same from `size` bytes in memory. `name` stands for the path: it appears in messages. */
TC_API tc_status tc_model_parse(const char *name, const char *text, size_t size, tc_model **model,
                                tc_error *error);

TC_API void tc_model_free(tc_model *model);

/* ---- Options ---- */

typedef struct tc_options tc_options;

/* An empty set, owned by the caller; NULL if memory is short. */
TC_API tc_options *tc_options_new(void);
TC_API void tc_options_free(tc_options *options);

/* Adds what `--name value` adds on the command line; `value` is NULL for a flag. Both are copied,
 * and tc_run checks them. Where an option takes one value, the last one counts. */
TC_API tc_status tc_options_set(tc_options *options, const char *name, const char *value);

/* Overrides a parameter, as `--set name=value` does, with no loss of digits in any locale. */
TC_API tc_status tc_options_set_parameter(tc_options *options, const char *name, double value);

/* Has tc_run write its result to `stream`, unless the option "output" names a file. Commands that
 * produce many rows then write them as they go, and do not keep them. The stream stays the
 * caller's. */
TC_API void tc_options_set_stream(tc_options *options, FILE *stream);

/* Long commands call `progress` now and then, on the calling thread, with the work done and the
 * total in units of their own. If it returns non-zero they stop with TC_INTERRUPTED. */
typedef int (*tc_progress_function)(double done, double total, void *user);
TC_API void tc_options_set_progress(tc_options *options, tc_progress_function progress, void *user);

/* ---- Commands ---- */

typedef struct tc_result tc_result;

/* Runs a command on a model. `options` may be NULL, and so may `result` if it is not wanted.
 * The caller owns *result, and must free it before the model. It is set, whatever the status,
 * unless memory is short: after a failure it holds the notes and whatever had been found. */
TC_API tc_status tc_run(const char *command, const tc_model *model, const tc_options *options,
                        tc_result **result, tc_error *error);

/* The library owns these descriptions, and may add fields at their ends. */
typedef struct tc_option_info {
    const char *name;
    const char *argument; /* how the value is written, or NULL for a flag */
    const char *help;
} tc_option_info;

typedef struct tc_command_info {
    const char *name;
    const char *summary;
    const char *operands;       /* as in a usage line: "MODEL SETS.csv" */
    const char *operand_option; /* the option that takes operands after the model, or NULL */
    int needs_model;
} tc_command_info;

/* The commands, and the options of one, in order; NULL past the last. */
TC_API const tc_command_info *tc_command_at(size_t index);
TC_API const tc_option_info *tc_command_option_at(const tc_command_info *command, size_t index);

/* Look up by name. On failure they return NULL, and `error` suggests the nearest name. */
TC_API const tc_command_info *tc_command_find(const char *name, tc_error *error);
TC_API const tc_option_info *tc_command_option_find(const tc_command_info *command,
                                                    const char *name, tc_error *error);

/* ---- Results ---- */

/* A result is read as the JSON object that the command prints. `path` is a printf format that
 * gives keys and indices joined by slashes:
 *
 *     tc_result_number(result, "crossings/%d/omega", k)
 *
 * A missing or null value reads as NaN, NULL or 0. True and false read as 1 and 0. Strings belong
 * to the result. */
TC_API double tc_result_number(tc_result *result, const char *path, ...);
TC_API const char *tc_result_string(tc_result *result, const char *path, ...);
TC_API size_t tc_result_length(tc_result *result, const char *path, ...);

/* Choices made for the user, and warnings, in order; NULL past the last. */
TC_API const char *tc_result_note(const tc_result *result, size_t index);

/* Writes the result in a format of its command: "text", "json", "csv", ... */
TC_API tc_status tc_result_write(tc_result *result, const char *format, FILE *stream,
                                 tc_error *error);

/* Draws the result's figure, as the option "plot" does during a run. `options` has "plot", and may
 * have "title" and the other options of a figure. The run must have had "plot" or no output. */
TC_API tc_status tc_result_plot(tc_result *result, const tc_options *options, tc_error *error);

TC_API void tc_result_free(tc_result *result);

#ifdef __cplusplus
}
#endif

#endif
