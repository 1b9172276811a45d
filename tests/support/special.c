#include "support/special.h"

void check_kinds(const outcome *run, const char *expected, const char *file, int line)
{
    tc_arena arena = {0};
    const char *kinds = "";
    for (size_t k = 0; k < tc_result_length(run->result, "special"); k++)
        kinds = tc_arena_printf(&arena, "%s%s%s", kinds, k > 0 ? " " : "",
                                tc_result_string(run->result, "special/%zu/kind", k));
    _assert_string_equal(kinds, expected, file, line);
    tc_arena_release(&arena);
}

double special_number(const outcome *run, int index, const char *key)
{
    return tc_result_number(run->result, "special/%d/%s", index, key);
}

double point_number(const outcome *run, int index, const char *key)
{
    return tc_result_number(run->result, "points/%d/%s",
                            index < 0 ? point_count(run) + index : index, key);
}

int count_kind(const outcome *run, const char *kind, int *last)
{
    int count = 0;
    for (int k = 0; k < (int)tc_result_length(run->result, "special"); k++) {
        if (strcmp(tc_result_string(run->result, "special/%d/kind", k), kind) == 0) {
            *last = k;
            count++;
        }
    }
    return count;
}

int point_count(const outcome *run)
{
    return (int)tc_result_length(run->result, "points");
}

const char *end_of(const outcome *run, int side)
{
    const char *end = tc_result_string(run->result, "branches/0/ends/%d", side);
    return end ? end : "";
}
