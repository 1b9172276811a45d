/* The names that expressions may use, and the delayed states that they have used so far. */
#ifndef TC_MODEL_EXPRESSION_SCOPE_H
#define TC_MODEL_EXPRESSION_SCOPE_H

#include "model/model.h"

enum { TC_UNPARSED = -1, TC_BEING_PARSED = -2 };

/* A name in the text. */
typedef struct tc_word {
    const char *start;
    int length;
} tc_word;

/* What tells one term from another. The operands and the density are nodes. */
typedef struct tc_term_key {
    const tc_operator *op;
    int operands[TC_MOST_OPERANDS];
    int inner, density;
} tc_term_key;

typedef struct tc_scope {
    tc_graph graph;
    tc_model *model;       /* under construction; NULL where only constants are allowed */
    int *definition_nodes; /* a node, TC_UNPARSED or TC_BEING_PARSED */
    bool *being_called;    /* for each function of the user's */
    tc_names calls;        /* the node of each call that has been made, by function and arguments */
    tc_term_key *keys;     /* of each term */
    int wave_number;       /* the node of the domain's first; TC_ZERO if there is no domain */
    tc_word unknown;       /* of a characteristic equation, once it has been read */
    int *operand_nodes;    /* of each term in turn */
    int *argument_nodes;   /* for each term and state; TC_ZERO until it is used */
    tc_node_set varying;   /* scratch for copying a formula: its nodes that change, */
    int *copies, copy_capacity; /* and the copy of each */
    int depth;                  /* of brackets and definitions being parsed */
    size_t work;                /* characters parsed */
} tc_scope;

/* The model's names and counts must be set. The graph lives in `scratch`. */
tc_status tc_scope_init(tc_scope *scope, tc_model *model, tc_arena *scratch);

/* The known name nearest to a mistyped one, or NULL. */
const char *tc_scope_nearest(const tc_scope *scope, const char *name);

/* The term with this key, or -1 past TC_MAX_DELAYS. If it is new, it keeps the text and the line.
 */
int tc_scope_term(tc_scope *scope, tc_term_key key, const char *text, int line);

/* A copy of the formula, in which each input of the given kinds is the node that `replace` gives.
 */
int tc_scope_substitute(tc_scope *scope, int formula, unsigned kinds,
                        int (*replace)(void *context, tc_node input), void *context);

/* The input node of a state at the delay of a term. */
int tc_scope_argument(tc_scope *scope, int state, int term);

/* For each definition, whether an equation, a delay or a history needs it. NULL if memory is short.
 */
const bool *tc_scope_needed_definitions(const tc_scope *scope);

#endif
