#ifndef TC_MODEL_READ_SBML_PARSE_H
#define TC_MODEL_READ_SBML_PARSE_H

#include <sbml/common/sbmlfwd.h>
#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The document, which may list errors; or NULL if libSBML gave up. */
SBMLDocument_t *tc_sbml_parse(const char *xml, bool *lacks_memory);

#ifdef __cplusplus
}
#endif

#endif
