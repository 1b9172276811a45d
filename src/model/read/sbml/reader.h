/* What the files of the SBML module share. xml.c guards libSBML, document.c calls it, symbols.c
 * lists what the model names, mathml.c writes its formulas as expressions, and meaning.c says what
 * each symbol stands for. */
#ifndef TC_MODEL_READ_SBML_READER_H
#define TC_MODEL_READ_SBML_READER_H

#include <sbml/SBMLTypes.h>

#include "model/names.h"
#include "model/read/reader.h"

typedef struct tc_sbml_formula {
    const ASTNode_t *math; /* NULL if there is none */
    int line;
    const char *reaction; /* whose local parameters it sees, or NULL */
} tc_sbml_formula;

/* A species as a reactant or a product of one reaction. */
typedef struct tc_sbml_share {
    int reaction;
    double factor;           /* the stoichiometry, or only its sign if one of the next two is set */
    int stoichiometry;       /* a symbol, or -1 */
    tc_sbml_formula formula; /* Level 2's stoichiometryMath */
} tc_sbml_share;

/* What a formula depends on, as bits. */
enum { TC_SBML_HAS_NAMES = 1, TC_SBML_VARIES = 2 };

/* A compartment, species, parameter, reaction or stoichiometry. */
typedef struct tc_sbml_symbol {
    const SBase_t *element;
    const char *name;     /* in options and results */
    const char *spelling; /* in expressions */
    double value;         /* as an attribute gives it, or NaN */
    tc_sbml_formula rule; /* its assignment rule, or the kinetic law of a reaction */
    tc_sbml_formula rate, initial;

    /* Of a species. */
    int compartment;       /* -1 for any other symbol */
    bool is_concentration; /* its id stands for that, and not for its amount */
    int size_power; /* its id stands for `value` times this power of the compartment's size */
    tc_sbml_share *shares;
    int share_count, share_capacity;

    /* tc_sbml_resolve sets these. */
    enum { TC_SBML_UNRESOLVED, TC_SBML_RESOLVING, TC_SBML_RESOLVED } progress;
    unsigned uses;
    const char *text;   /* its value as a parameter or a definition; NULL for a state */
    const char *amount; /* the name of the state, if that is the amount behind a concentration */
} tc_sbml_symbol;

typedef struct tc_sbml_reader {
    tc_reader base;
    Model_t *model;
    tc_sbml_symbol *symbols;
    int count, capacity;
    tc_names ids;   /* the number of each symbol; a local parameter is listed as reaction.id */
    tc_names taken; /* every name and spelling */
    int depth;      /* of the formulas that are being written */
    size_t work;    /* the size of all that has been written */
} tc_sbml_reader;

static inline int tc_sbml_line(const void *element)
{
    unsigned line = SBase_getLine(element);
    return line > 0 ? (int)line : 1;
}

/* xml.c. The file's text as libSBML may safely be given it, with the same line numbers. */
tc_status tc_sbml_prepare(const tc_reader *reader, const char **xml);

/* symbols.c */
tc_status tc_sbml_list_symbols(tc_sbml_reader *r);

/* The symbol that an id stands for, in that reaction's kinetic law unless it is NULL; or NULL. */
tc_sbml_symbol *tc_sbml_find(const tc_sbml_reader *r, const char *id, const char *reaction);

/* `wanted`, with as many _ after it as make it new. */
const char *tc_sbml_new_name(tc_sbml_reader *r, const char *wanted);

/* meaning.c */

/* Decides whether the symbol is a state, and writes its text if it is not. */
tc_status tc_sbml_resolve(tc_sbml_reader *r, tc_sbml_symbol *symbol);

/* The derivative of the symbol's state, and its values at t <= 0. Those have no name if the model
 * does not give them. */
tc_status tc_sbml_write_state(tc_sbml_reader *r, tc_sbml_symbol *symbol, tc_setting *equation,
                              tc_setting *past);

#endif
