/* Reading a small file whole. */
#ifndef TC_BASE_FILE_H
#define TC_BASE_FILE_H

#include "base/message.h"

/* Reads at most `most` bytes, which the caller frees. After a failure there is nothing to free. */
tc_status tc_file_read(const char *path, size_t most, char **bytes, size_t *size, tc_error *error);

#endif
