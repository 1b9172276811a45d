/* The bytes of a table, from a file or a stream. An open file, such as "-" or /dev/stdin, is read
 * from where it stands. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/path.h"
#include "sweep/ranks.h"
#include "sweep/table/table.h"

enum { FIRST_CAPACITY = 1 << 16 };

/* As read, but it waits for data even if the owner of the descriptor has made it non-blocking. */
static ssize_t read_some(int descriptor, char *bytes, size_t room)
{
    for (;;) {
        ssize_t count = read(descriptor, bytes, room);
        if (count >= 0 || (errno != EINTR && errno != EAGAIN))
            return count;
        poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, -1);
    }
}

/* TC_TOO_LARGE comes with no message. */
static tc_status read_all(int descriptor, tc_input *input)
{
    const size_t most = TC_LARGEST_TABLE;
    struct stat about;
    if (fstat(descriptor, &about) == 0 && about.st_size > (off_t)most)
        return TC_TOO_LARGE;
    for (size_t capacity = 0; input->size <= most;) {
        if (input->size == capacity) {
            capacity = capacity == 0         ? FIRST_CAPACITY
                       : capacity < most / 2 ? 2 * capacity
                                             : most + 1;
            char *larger = realloc(input->bytes, capacity);
            if (!larger)
                return TC_NO_MEMORY;
            input->bytes = larger;
        }
        ssize_t count = read_some(descriptor, input->bytes + input->size, capacity - input->size);
        if (count <= 0)
            return count == 0 ? TC_OK : TC_IO_ERROR;
        input->size += (size_t)count;
    }
    return TC_TOO_LARGE;
}

/* The descriptor that the path stands for, or -1. Opening it again by name would fail for a socket,
 * and would rewind a file. */
static int descriptor_named(const char *path)
{
    tc_path_target target;
    if (strcmp(path, "-") == 0)
        return STDIN_FILENO;
    return tc_path_follow(path, &target) ? target.descriptor : -1;
}

tc_status tc_table_load(tc_table *table, const tc_model *model, const char *path,
                        tc_context *context)
{
    tc_input input = {0};
    int named = descriptor_named(path);
    int descriptor = named >= 0 ? named : open(path, O_RDONLY | O_CLOEXEC);
    tc_status status = descriptor >= 0 ? read_all(descriptor, &input) : TC_IO_ERROR;
    if (status == TC_IO_ERROR)
        tc_error_set(context->error, "cannot read %s: %s", path, strerror(errno));
    if (status == TC_TOO_LARGE)
        tc_error_set(context->error, "%s: a table may have at most %d MB; split it", path,
                     TC_LARGEST_TABLE >> 20);
    if (descriptor != named)
        close(descriptor);
    if (status == TC_OK && named == STDIN_FILENO)
        status = tc_ranks_share_input(&input, context);
    if (status == TC_OK)
        status = tc_table_parse(table, model, path, input.bytes, input.size, context);
    free(input.bytes);
    return status;
}
