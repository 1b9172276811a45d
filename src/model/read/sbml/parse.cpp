/* The one file in C++. libSBML's C interface lets exceptions through, as it does for some mistakes
 * in a namespace, and they would end the process. */
#include <new>

#include <sbml/SBMLReader.h>

/* Some builds of libSBML put everything in a namespace. */
LIBSBML_CPP_NAMESPACE_USE

#include "model/read/sbml/parse.h"

SBMLDocument_t *tc_sbml_parse(const char *xml, bool *lacks_memory)
{
    *lacks_memory = false;
    try {
        return readSBMLFromString(xml);
    } catch (const std::bad_alloc &) {
        *lacks_memory = true;
        return nullptr;
    } catch (...) {
        return nullptr;
    }
}
