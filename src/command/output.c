#include "command/output.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAMES_TRIED = 100 };

static tc_status cannot_write(const tc_output *output, tc_error *error)
{
    return TC_FAIL(error, TC_IO_ERROR, "cannot write %s: %s",
                   output->path ? output->path : "the output", strerror(errno ? errno : EIO));
}

/* Beside the file that the path leads to, so that a symbolic link stays one. */
static void open_temporary(tc_output *output, tc_arena *arena)
{
    char resolved[PATH_MAX];
    output->target =
        realpath(output->path, resolved) ? tc_arena_printf(arena, "%s", resolved) : output->path;
    errno = EEXIST;
    for (int k = 0; !output->stream && errno == EEXIST && k < NAMES_TRIED; k++) {
        output->temporary =
            tc_arena_printf(arena, "%s.%ld-%d.tmp", output->target, (long)getpid(), k);
        output->stream = fopen(output->temporary, "wxe");
    }
}

tc_status tc_output_open(tc_output *output, tc_context *context)
{
    if (!output->path || output->stream)
        return TC_OK;
    struct stat old;
    bool exists = stat(output->path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        output->stream = fopen(output->path, "we"); /* a device or a pipe cannot be replaced */
    else if (!exists || access(output->path, W_OK) == 0)
        open_temporary(output, context->arena);
    if (!output->stream)
        return cannot_write(output, context->error);
    if (exists && output->temporary)
        fchmod(fileno(output->stream), old.st_mode & 0777);
    return TC_OK;
}

tc_status tc_output_close(tc_output *output, bool keep, tc_error *error)
{
    if (!output->stream)
        return TC_OK;
    bool sound = fflush(output->stream) == 0 && !ferror(output->stream);
    if (output->path) {
        sound &= fclose(output->stream) == 0;
        output->stream = NULL;
    }
    if (sound && keep && output->temporary)
        sound = rename(output->temporary, output->target) == 0;
    tc_status status = sound || !keep ? TC_OK : cannot_write(output, error);
    if (output->temporary && !(sound && keep))
        remove(output->temporary);
    output->temporary = NULL;
    return status;
}
