#include "base/path.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MOST_LINKS = 40 }; /* as many as Linux follows */

static char *last_name(char *path)
{
    char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* Open files are listed by number in /dev/fd, and those of other processes on the same file system.
 * Such an entry looks like a link, but its file has a position and a mode that the name lacks. */
static void recognize_stream(tc_path_target *target)
{
    char folder[PATH_MAX + 1];
    struct stat ours;
    struct stat found;
    const char *name = last_name(target->path);
    if (!*name || name[strspn(name, "0123456789")])
        return;
    snprintf(folder, sizeof folder, "%.*s.", (int)(name - target->path), target->path);
    target->is_stream =
        stat("/dev/fd", &ours) == 0 && stat(folder, &found) == 0 && found.st_dev == ours.st_dev;
    long number = strtol(name, NULL, 10);
    if (target->is_stream && found.st_ino == ours.st_ino && number <= INT_MAX)
        target->descriptor = (int)number;
}

/* Puts `text` in the path, from `place` on. */
static bool replace_end(tc_path_target *target, char *place, const char *text)
{
    size_t room = sizeof target->path - (size_t)(place - target->path);
    if ((size_t)snprintf(place, room, "%s", text) < room)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

bool tc_path_follow(const char *path, tc_path_target *target)
{
    *target = (tc_path_target){.descriptor = -1};
    if (!replace_end(target, target->path, path))
        return false;
    for (int k = 0; k <= MOST_LINKS; k++) {
        char link[PATH_MAX] = "";
        recognize_stream(target);
        if (target->is_stream || readlink(target->path, link, sizeof link - 1) < 0)
            return true;
        if (!replace_end(target, *link == '/' ? target->path : last_name(target->path), link))
            return false;
    }
    errno = ELOOP;
    return false;
}

int tc_path_extension_index(const char *path, const char *const *extensions, int count)
{
    const char *dot = strrchr(path, '.');
    for (int k = 0; dot && k < count; k++)
        if (strcasecmp(dot, extensions[k]) == 0)
            return k;
    return -1;
}
