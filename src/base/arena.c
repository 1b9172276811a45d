#include "base/arena.h"

#include <limits.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* One allocation a block, so that the sanitizers see every array's bounds. */
struct tc_arena_block {
    struct tc_arena_block *next;
    void (*release)(void *payload); /* or NULL */
    max_align_t payload[];
};

static void *take_spare(tc_arena *arena, size_t bytes)
{
    size_t units = (bytes + sizeof(max_align_t) - 1) / sizeof(max_align_t);
    void *taken = memset(arena->spare, 0, bytes);
    arena->spare += units;
    arena->spare_count -= units;
    return taken;
}

static void *take_block(tc_arena *arena, size_t count, size_t size)
{
    struct tc_arena_block *block = NULL;
    if (count <= PTRDIFF_MAX / 2 / size)
        block = calloc(1, sizeof *block + count * size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->next = arena->blocks;
    arena->blocks = block;
    return block->payload;
}

void *tc_arena_alloc(tc_arena *arena, size_t count, size_t size)
{
    if (arena->spare && count <= arena->spare_count * sizeof(max_align_t) / size)
        return take_spare(arena, count * size);
    return take_block(arena, count, size);
}

void *tc_arena_alloc_with(tc_arena *arena, size_t size, void (*release)(void *object))
{
    void *object = take_block(arena, 1, size);
    if (object)
        arena->blocks->release = release;
    return object;
}

void *tc_arena_copy(tc_arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = tc_arena_alloc(arena, count, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

bool tc_arena_reserve(tc_arena *arena, void *items, int *capacity, int needed, size_t size)
{
    if (needed <= *capacity)
        return true;
    int larger = needed > INT_MAX / 2 ? needed : needed + needed / 2 + 8;
    void *old = NULL;
    void *grown = tc_arena_alloc(arena, (size_t)larger, size);
    if (!grown)
        return false;
    memcpy(&old, items, sizeof old);
    if (old)
        memcpy(grown, old, (size_t)*capacity * size);
    memcpy(items, &grown, sizeof grown);
    *capacity = larger;
    return true;
}

const char *tc_arena_text(tc_arena *arena, const char *text, size_t length)
{
    char *copy = TC_NEW(arena, char, length + 1);
    return copy ? memcpy(copy, text, length) : "";
}

const char *tc_arena_vprintf(tc_arena *arena, const char *format, va_list values)
{
    va_list again;
    va_copy(again, values);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    char *text = length < 0 ? NULL : TC_NEW(arena, char, (size_t)length + 1);
    if (!text)
        return "";
    vsnprintf(text, (size_t)length + 1, format, values);
    return text;
}

const char *tc_arena_printf(tc_arena *arena, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    const char *text = tc_arena_vprintf(arena, format, values);
    va_end(values);
    return text;
}

tc_status tc_arena_status(const tc_arena *arena)
{
    return arena->failed ? TC_NO_MEMORY : TC_OK;
}

void tc_arena_release(tc_arena *arena)
{
    while (arena->blocks) {
        struct tc_arena_block *next = arena->blocks->next;
        if (arena->blocks->release)
            arena->blocks->release(arena->blocks->payload);
        free(arena->blocks);
        arena->blocks = next;
    }
    arena->failed = false;
}
