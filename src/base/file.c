#include "base/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

tc_status tc_file_read(const char *path, size_t most, char **bytes, size_t *size, tc_error *error)
{
    *bytes = NULL;
    FILE *file = fopen(path, "rbe");
    if (!file)
        return TC_FAIL(error, TC_IO_ERROR, "cannot open %s: %s", path, strerror(errno));
    *bytes = malloc(most);
    *size = *bytes ? fread(*bytes, 1, most, file) : 0;
    tc_status status = *bytes ? TC_OK : TC_NO_MEMORY;
    if (ferror(file)) {
        status = TC_FAIL(error, TC_IO_ERROR, "cannot read %s: %s", path, strerror(errno));
        free(*bytes);
        *bytes = NULL;
    }
    fclose(file);
    return status;
}
