/* A model as its file words it. Each file format has a reader that fills this in; one compiler
 * turns it into a model. Numbers are kept as the text that was typed, and a text has the line ends
 * that it spanned. Names and expressions are in the plain spelling of plain.h. */
#ifndef TC_MODEL_SOURCE_H
#define TC_MODEL_SOURCE_H

#include "base/arena.h"

typedef struct tc_setting {
    const char *name;
    const char *text;
    int line;
} tc_setting;

typedef struct tc_settings {
    tc_setting *items;
    int count, capacity;
    int line;      /* of the group; 0 if the file has none */
    bool any_case; /* of the names of a function's arguments */
} tc_settings;

/* One entry of `claims`, not yet understood: its plain settings, and its group `set`. */
typedef struct tc_claim_source {
    tc_settings fields, set;
} tc_claim_source;

typedef struct tc_source {
    const char *path;
    const char *text;            /* the whole file, in UTF-8 with lines that end in \n */
    const char *name, *citation; /* NULL if absent */
    tc_settings parameters, definitions, equations, equilibrium, history, initial, scan;
    tc_claim_source *claims;
    int claim_count;

    int constraint_count; /* so many of the last `equations` say 0 = text, and not name' = text */
    tc_settings orders;   /* of the Caputo derivatives, each named by its state */
    tc_settings domain;   /* of a model with diffusion: `length` and `boundary` */
    tc_setting characteristic; /* in place of equations; its text is NULL if there is none */

    tc_settings functions; /* the name and body of each of the user's functions */
    tc_settings *formals;  /* for each of those, its arguments' names */
    /* Parameters that an index uses. They cannot change, and so are among the definitions. */
    tc_settings sizes;
    bool is_dde; /* plain equations, which have no groups for a message to name */
    bool is_sbml;

    /* Ids of an SBML model that expressions need for something else, as they do t. The text of each
     * is what expressions write in its place. Options and results use the id itself. */
    tc_settings aliases;

    /* An XPPAUT file: names match in any letter case, a^b^c is (a^b)^c, delay(x, tau) is known, and
     * definitions that no equation needs are passed over. */
    bool is_ode;
    const char *history_remark; /* for whoever uses the history: what may surprise; or NULL */
    tc_settings derived;        /* the definitions that were written with ! */
    tc_settings remarks;        /* where XPPAUT would do otherwise; each is named by its kind */
    /* Options by which XPPAUT's time does not start at 0, or runs backwards: each as typed, with
     * the advice on it; or without a name. */
    tc_setting start, reversal;
    bool has_delay_option;

    /* A linear system is written out in `equations`. These are its parts, in order. */
    tc_settings delays, coefficients;
} tc_source;

/* Keeps the setting's strings, without copying them. */
tc_status tc_settings_add(tc_settings *settings, tc_setting setting, tc_arena *arena);

/* Adds a remark, unless there is one of its kind. */
tc_status tc_source_remark(tc_source *source, tc_setting remark, tc_arena *arena);

/* The setting of that name, or NULL. */
const tc_setting *tc_settings_find(const tc_settings *settings, const char *name);

/* The name as expressions write it. */
const char *tc_source_spelling(const tc_source *source, const char *name);

/* The place among `formals`, which may be NULL, of the name that is `length` characters long; or
 * -1.
 */
int tc_formal_index(const tc_settings *formals, const char *name, size_t length);

/* These read a format into `source`, whose path and text are set: plain equations, libconfig's,
 * XPPAUT's, and SBML. */
tc_status tc_dde_read(tc_source *source, tc_arena *arena, tc_error *error);
tc_status tc_config_read(tc_source *source, tc_arena *arena, tc_error *error);
tc_status tc_ode_read(tc_source *source, tc_arena *arena, tc_error *error);
tc_status tc_sbml_read(tc_source *source, tc_arena *arena, tc_error *error);

/* Whether a line of the text is an equation as XPPAUT writes them. */
bool tc_ode_recognize(const char *text);

#endif
