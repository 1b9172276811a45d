/* Optional modules. Each wraps a library that would slow every start of the program if it were
 * linked, and is loaded by the first run that needs it. */
#ifndef TC_BASE_MODULE_H
#define TC_BASE_MODULE_H

#include <stdbool.h>

typedef struct tc_module {
    const char *file;         /* such as "taucrit-mpi.so" */
    const char *build_folder; /* where the build leaves it, from the program's folder */
    const char *symbol;       /* of its table of functions */
    bool has_plugins;         /* its library loads others, which must see its symbols */
} tc_module;

/* The module's table of functions, or NULL. The module stays loaded. */
const void *tc_module_load(const tc_module *module);

/* Where modules were meant to be installed, for messages. */
extern const char tc_module_folder[];

#endif
