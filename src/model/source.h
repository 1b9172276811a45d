/* A model as its file words it. Each file format has a reader that fills this in; one compiler
 * turns it into a model. Numbers are kept as the text that was typed. */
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
    int line; /* of the group; 0 if the file has none */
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
} tc_source;

/* Keeps the setting's strings, without copying them. */
tc_status tc_settings_add(tc_settings *settings, tc_setting setting, tc_arena *arena);

/* The setting of that name, or NULL. */
const tc_setting *tc_settings_find(const tc_settings *settings, const char *name);

/* Reads the libconfig format into `source`, whose path is set. */
tc_status tc_config_read(tc_source *source, const char *text, tc_arena *arena, tc_error *error);

#endif
