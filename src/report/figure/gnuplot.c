/* gnuplot's three streams are files without names. Unlike pipes, they cannot fill up, and cannot
 * raise SIGPIPE if it stops early. */
#include "report/figure/script.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { SCRIPT, PICTURE, COMPLAINTS, STREAMS };

static FILE *open_scratch(tc_arena *arena)
{
    const char *folder = getenv("TMPDIR");
    const char *pattern =
        tc_arena_printf(arena, "%s/taucrit-XXXXXX", folder && *folder ? folder : "/tmp");
    char *path = TC_COPY(arena, char, pattern, strlen(pattern) + 1);
    int first = path ? mkstemp(path) : -1;
    if (first < 0)
        return NULL;
    unlink(path);
    /* Clear of the standard streams, which the caller may have closed. */
    int descriptor = fcntl(first, F_DUPFD_CLOEXEC, STREAMS);
    close(first);
    FILE *stream = descriptor < 0 ? NULL : fdopen(descriptor, "w+");
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

static tc_picture read_back(FILE *stream, tc_arena *arena)
{
    long size = fseek(stream, 0, SEEK_END) == 0 ? ftell(stream) : -1;
    char *bytes =
        size > 0 && fseek(stream, 0, SEEK_SET) == 0 ? TC_NEW(arena, char, size + 1) : NULL;
    return bytes ? (tc_picture){bytes, fread(bytes, 1, (size_t)size, stream)} : (tc_picture){"", 0};
}

/* Returns 0 or an errno. The user's start-up file is not read: it could redirect the output. */
static int start(FILE *const *streams, pid_t *child)
{
    char program[] = "gnuplot";
    char plain[] = "--default-settings";
    char script[] = "/dev/stdin"; /* unnamed, it would be read a byte at a time */
    posix_spawn_file_actions_t actions;
    int failure = posix_spawn_file_actions_init(&actions);
    if (failure)
        return failure;
    for (int k = 0; !failure && k < STREAMS; k++)
        failure = posix_spawn_file_actions_adddup2(&actions, fileno(streams[k]), k);
    if (!failure)
        failure = posix_spawnp(child, program, &actions, NULL,
                               (char *[]){program, plain, script, NULL}, environ);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

/* gnuplot does not check its own writes, and a caller that reaps children hides its status. */
static bool is_whole(tc_picture picture, tc_picture_format format)
{
    static const char *const endings[] = {
        [TC_SVG] = "</svg>", [TC_PNG] = "IEND", [TC_PDF] = "%%EOF"};
    for (size_t back = 1; back <= 16 && back <= picture.size; back++)
        if (strncmp(picture.bytes + picture.size - back, endings[format],
                    strlen(endings[format])) == 0)
            return true;
    return false;
}

static const char *last_line(const char *text, tc_arena *arena)
{
    const char *end = text + strlen(text);
    while (end > text && strchr(" \n", end[-1]))
        end--;
    const char *begin = end;
    while (begin > text && begin[-1] != '\n')
        begin--;
    begin += begin < end ? strspn(begin, " \t") : 0;
    return begin < end ? tc_arena_text(arena, begin, (size_t)(end - begin)) : "it gave no reason";
}

static tc_status run(FILE *const *streams, tc_picture_format format, tc_picture *picture,
                     tc_arena *arena, tc_error *error)
{
    pid_t child = 0;
    int failure = start(streams, &child);
    if (failure == ENOENT)
        return TC_FAIL(
            error, TC_IO_ERROR,
            "gnuplot, which draws the figures, is not on the PATH. Install it: 'apt "
            "install gnuplot-nox' on Debian and Ubuntu, or the package gnuplot from conda-forge");
    if (failure)
        return TC_FAIL(error, tc_status_of_errno(failure), "cannot start gnuplot: %s",
                       strerror(failure));
    int ending = 0;
    while (waitpid(child, &ending, 0) < 0 && errno == EINTR)
        ;
    if (WIFSIGNALED(ending) && WTERMSIG(ending) == SIGINT)
        return TC_FAIL(error, TC_INTERRUPTED, "interrupted");
    *picture = read_back(streams[PICTURE], arena);
    if (ending == 0 && is_whole(*picture, format))
        return TC_OK;
    return TC_FAIL(error, TC_IO_ERROR, "gnuplot failed (version 5.4 or later is needed): %.300s",
                   last_line(read_back(streams[COMPLAINTS], arena).bytes, arena));
}

static tc_status cannot_prepare(tc_error *error)
{
    return TC_FAIL(error, tc_status_of_errno(errno),
                   "cannot write a temporary file for gnuplot (see TMPDIR): %s", strerror(errno));
}

tc_status tc_gnuplot_draw(const tc_figure *figure, tc_picture_format format, tc_picture *picture,
                          tc_error *error)
{
    FILE *streams[STREAMS] = {NULL};
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < STREAMS; k++) {
        streams[k] = open_scratch(figure->arena);
        status = streams[k] ? TC_OK : cannot_prepare(error);
    }
    if (status == TC_OK)
        status = tc_script_write(figure, format, streams[SCRIPT]);
    if (status == TC_OK && (fflush(streams[SCRIPT]) != 0 || ferror(streams[SCRIPT]) ||
                            lseek(fileno(streams[SCRIPT]), 0, SEEK_SET) != 0))
        status = cannot_prepare(error);
    if (status == TC_OK)
        status = run(streams, format, picture, figure->arena, error);
    for (int k = 0; k < STREAMS; k++)
        if (streams[k])
            fclose(streams[k]);
    return figure->arena->failed ? TC_NO_MEMORY : status;
}
