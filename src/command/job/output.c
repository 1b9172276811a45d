#include "command/job/output.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"

enum { NAMES_TRIED = 100 };

static tc_status cannot_write(const tc_output *output, tc_error *error)
{
    return TC_FAIL(error, tc_status_of_errno(errno), "cannot write %s: %s",
                   output->path ? output->path : "the output", strerror(errno ? errno : EIO));
}

/* A copy of a descriptor shares its position and its mode, so `>> log` still appends. */
static FILE *open_copy(int descriptor)
{
    int copy = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    FILE *stream = copy < 0 ? NULL : fdopen(copy, "w");
    if (!stream && copy >= 0)
        close(copy);
    return stream;
}

/* It lies beside the target, since a file cannot be renamed onto another file system. */
static FILE *open_temporary(tc_output *output, const char *target, tc_arena *arena)
{
    output->target = tc_arena_printf(arena, "%s", target);
    for (int k = 0; k < NAMES_TRIED; k++) {
        const char *name = tc_arena_printf(arena, "%s.%ld-%d.tmp", target, (long)getpid(), k);
        errno = ENOMEM;
        FILE *stream = arena->failed ? NULL : fopen(name, "wxe");
        output->temporary = stream ? name : NULL;
        if (stream || errno != EEXIST)
            return stream;
    }
    return NULL;
}

static FILE *open_target(tc_output *output, const tc_path_target *target, tc_arena *arena)
{
    struct stat old;
    if (target->descriptor >= 0)
        return open_copy(target->descriptor);
    if (stat(target->path, &old) != 0)
        return open_temporary(output, target->path, arena);
    if (target->is_stream || !S_ISREG(old.st_mode))
        return fopen(target->path, "ae"); /* a device or a pipe cannot be replaced */
    FILE *stream =
        access(target->path, W_OK) == 0 ? open_temporary(output, target->path, arena) : NULL;
    if (stream)
        fchmod(fileno(stream), old.st_mode & 0777);
    return stream;
}

tc_status tc_output_open(tc_output *output, tc_context *context)
{
    if (!output->path || output->stream)
        return TC_OK;
    tc_path_target target;
    if (tc_path_follow(output->path, &target))
        output->stream = open_target(output, &target, context->arena);
    output->owns_stream = output->stream;
    return output->stream ? TC_OK : cannot_write(output, context->error);
}

/* An earlier result gives way only to one that is safely on the disk: after a crash, a renamed file
 * may otherwise be empty. EINVAL comes from a file system that has nothing to synchronize. */
static bool secure_replacement(const tc_output *output)
{
    bool replaces = output->temporary && access(output->target, F_OK) == 0;
    return !replaces || fsync(fileno(output->stream)) == 0 || errno == EINVAL;
}

tc_status tc_output_close(tc_output *output, bool keep, tc_error *error)
{
    if (!output->stream)
        return TC_OK;
    bool sound = fflush(output->stream) == 0 && !ferror(output->stream) && keep &&
                 secure_replacement(output);
    if (output->owns_stream) {
        sound &= fclose(output->stream) == 0;
        output->stream = NULL;
    }
    if (sound && output->temporary)
        sound = rename(output->temporary, output->target) == 0;
    tc_status status = sound || !keep ? TC_OK : cannot_write(output, error);
    if (output->temporary && !sound)
        remove(output->temporary);
    output->temporary = NULL;
    return status;
}
