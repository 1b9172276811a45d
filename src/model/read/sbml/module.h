/* What the SBML module gives the library. libSBML takes longer to load than a short run takes in
 * all, so every file of this folder but load.c is built into that module. */
#ifndef TC_MODEL_READ_SBML_MODULE_H
#define TC_MODEL_READ_SBML_MODULE_H

#include "model/source.h"

typedef struct tc_sbml_module {
    /* The two sides share structures, so they must come from one build. */
    const char *version;
    size_t source_size;

    tc_status (*read)(tc_source *source, tc_arena *arena, tc_error *error);
} tc_sbml_module;

#define TC_SBML_SYMBOL "tc_sbml"

#endif
