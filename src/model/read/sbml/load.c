/* The library's side of the SBML reader. */
#include "base/module.h"
#include "model/read/reader.h"
#include "model/read/sbml/module.h"

tc_status tc_sbml_read(tc_source *source, tc_arena *arena, tc_error *error)
{
    static const tc_module file = {"taucrit-sbml.so", ".", TC_SBML_SYMBOL, .has_plugins = false};
    const tc_sbml_module *module = tc_module_load(&file);
    if (!module)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s: reading SBML needs %s/%s, which cannot be loaded. Install libSBML, and "
                       "build with -Dsbml=enabled",
                       source->path, tc_module_folder, file.file);
    if (strcmp(module->version, TC_VERSION) != 0 || module->source_size != sizeof *source)
        return TC_FAIL(error, TC_BAD_INPUT,
                       "%s: %s, which reads SBML, is from another build of taucrit; build and "
                       "install the two together",
                       source->path, file.file);
    return module->read(source, arena, error);
}
