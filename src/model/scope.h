/* The names that expressions may use, and the delayed states that they have used so far. */
#ifndef TC_MODEL_SCOPE_H
#define TC_MODEL_SCOPE_H

#include "model/model.h"

enum { TC_UNPARSED = -1, TC_BEING_PARSED = -2 };

typedef struct tc_scope {
    tc_graph graph;
    tc_model *model;       /* under construction; NULL where only constants are allowed */
    int *definition_nodes; /* a node, TC_UNPARSED or TC_BEING_PARSED */
    int *delay_nodes;      /* for each term */
    int depth;             /* of brackets and definitions being parsed */
} tc_scope;

enum { TC_MAX_STATES = 500, TC_MAX_DELAYS = 200 };

/* The model's names and counts must be set. The graph lives in `scratch`. */
tc_status tc_scope_init(tc_scope *scope, tc_model *model, tc_arena *scratch);

typedef enum tc_name_kind {
    TC_NAME_UNKNOWN,
    TC_NAME_STATE,
    TC_NAME_PARAMETER,
    TC_NAME_DEFINITION
} tc_name_kind;

tc_name_kind tc_scope_find(const tc_scope *scope, const char *name, int *index);

/* The known name nearest to a mistyped one, or NULL. */
const char *tc_scope_nearest(const tc_scope *scope, const char *name);

/* The input node of a state at the delay `delay`, a node. A delay met for the first time is
 * remembered with its text and line. Returns -1 past TC_MAX_DELAYS. */
int tc_scope_delayed_state(tc_scope *scope, int state, int delay, const char *text, int line);

#endif
