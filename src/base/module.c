#include "base/module.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

#include "base/module_path.h"

const char tc_module_folder[] = TC_MODULES_INSTALLED;

static void *open_in(const char *root, const char *folder, const char *file, int flags)
{
    char path[PATH_MAX];
    int length = snprintf(path, sizeof path, "%s%s/%s", root, folder, file);
    return length < PATH_MAX ? dlopen(path, flags) : NULL;
}

/* It is sought in the build folder, in an installation that may have been moved, where the dynamic
 * linker seeks libraries, and last where it was meant to be. */
const void *tc_module_load(const tc_module *module)
{
    char program[PATH_MAX] = "";
    ssize_t length = readlink("/proc/self/exe", program, sizeof program - 1);
    while (length > 0 && program[length - 1] != '/')
        program[--length] = '\0';
    int flags = RTLD_NOW | (module->has_plugins ? RTLD_GLOBAL : RTLD_LOCAL);
    void *loaded = length > 0 ? open_in(program, module->build_folder, module->file, flags) : NULL;
    if (!loaded && length > 0)
        loaded = open_in(program, TC_MODULES_FROM_PROGRAM, module->file, flags);
    if (!loaded)
        loaded = dlopen(module->file, flags);
    if (!loaded)
        loaded = open_in("", tc_module_folder, module->file, flags);
    return loaded ? dlsym(loaded, module->symbol) : NULL;
}
