/* Memory that is freed all at once, so that a half-built object needs no clean-up of its own. */
#ifndef TC_BASE_ARENA_H
#define TC_BASE_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

#include <taucrit/taucrit.h>

#define TC_PRINTF(format_index, first_index)                                                       \
    __attribute__((format(printf, format_index, first_index)))

/* Starts as {0}, and serves one thread. A failure is remembered: make several allocations, then
 * ask tc_arena_status once, before using any of them. */
typedef struct tc_arena {
    struct tc_arena_block *blocks;
    bool failed;
    max_align_t *spare; /* the caller's own memory, which is used first */
    size_t spare_count;
} tc_arena;

/* An arena that starts in the caller's stack frame. It is for small functions that are used as
 * tests, whose callers would take a lack of memory for the answer no. */
#define TC_ARENA_ON_STACK(name, bytes)                                                             \
    max_align_t name##_room[(bytes) / sizeof(max_align_t)];                                        \
    tc_arena name = {.spare = name##_room, .spare_count = sizeof name##_room / sizeof(max_align_t)}

/* Zeroed memory for `count` items, or NULL. */
void *tc_arena_alloc(tc_arena *arena, size_t count, size_t size);
#define TC_NEW(arena, type, count) ((type *)tc_arena_alloc(arena, (size_t)(count), sizeof(type)))

void *tc_arena_copy(tc_arena *arena, const void *items, size_t count, size_t size);
#define TC_COPY(arena, type, items, count)                                                         \
    ((type *)tc_arena_copy(arena, items, (size_t)(count), sizeof(type)))

/* Makes the array at *items hold at least `needed` items, keeping those it has. On failure the
 * array is as it was. */
bool tc_arena_reserve(tc_arena *arena, void *items, int *capacity, int needed, size_t size);
#define TC_RESERVE(arena, items, capacity, needed)                                                 \
    tc_arena_reserve(arena, &(items), &(capacity), needed, sizeof *(items))

/* These return "" on failure, never NULL. */
const char *tc_arena_text(tc_arena *arena, const char *text, size_t length);
const char *tc_arena_printf(tc_arena *arena, const char *format, ...) TC_PRINTF(2, 3);
const char *tc_arena_vprintf(tc_arena *arena, const char *format, va_list values) TC_PRINTF(2, 0);

/* Zeroed memory for one object, or NULL. `release` is called on it before the arena frees it, for
 * what a library has allocated. */
void *tc_arena_alloc_with(tc_arena *arena, size_t size, void (*release)(void *object));

tc_status tc_arena_status(const tc_arena *arena);
void tc_arena_release(tc_arena *arena);

#endif
