/* Where a path leads, and what its name promises. */
#ifndef TC_BASE_PATH_H
#define TC_BASE_PATH_H

#include <limits.h>
#include <stdbool.h>

typedef struct tc_path_target {
    char path[PATH_MAX]; /* not a symbolic link, unless `is_stream`; it need not exist */
    bool is_stream;      /* it stands for a file that a process has open, as /dev/stdout does */
    int descriptor;      /* the number of that file if the process is this one, and otherwise -1 */
} tc_path_target;

/* Follows symbolic links, even to a file that does not exist yet. Returns false, and sets errno, if
 * they form a loop or the path is too long. */
bool tc_path_follow(const char *path, tc_path_target *target);

/* The index of the extension, with its dot, that the path ends in, in any case; or -1. */
int tc_path_extension_index(const char *path, const char *const *extensions, int count);

#endif
