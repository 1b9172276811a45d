#include "model/names.h"

#include <string.h>

#include "model/expression/plain.h"

typedef struct tc_name_slot {
    const char *name;
    int number;
} slot;

bool tc_name_matches(const char *text, size_t length, const char *name, bool any_case)
{
    for (size_t k = 0; k < length; k++)
        if (text[k] != name[k] && !(any_case && tc_lower(text[k]) == tc_lower(name[k])))
            return false;
    return name[length] == '\0';
}

/* The slot that holds this name, or the empty one where it belongs. */
static slot *find_slot(const tc_names *names, const char *name, size_t length)
{
    uint64_t hash = 0;
    for (size_t k = 0; k < length; k++)
        hash = (hash ^ (unsigned char)(names->any_case ? tc_lower(name[k]) : name[k])) *
               0x9E3779B97F4A7C15U;
    for (uint64_t k = hash >> 32;; k++) {
        slot *s = &names->slots[k & (uint64_t)(names->size - 1)];
        if (!s->name || tc_name_matches(name, length, s->name, names->any_case))
            return s;
    }
}

int tc_names_find(const tc_names *names, const char *name, size_t length)
{
    const slot *s = names->size ? find_slot(names, name, length) : NULL;
    return s && s->name ? s->number : -1;
}

static tc_status grow(tc_names *names, tc_arena *arena)
{
    tc_names larger = *names;
    larger.size = names->size ? 2 * names->size : 32;
    larger.slots = TC_NEW(arena, slot, larger.size);
    if (!larger.slots)
        return TC_NO_MEMORY;
    for (int k = 0; k < names->size; k++) {
        slot s = names->slots[k];
        if (s.name)
            *find_slot(&larger, s.name, strlen(s.name)) = s;
    }
    *names = larger;
    return TC_OK;
}

tc_status tc_names_set(tc_names *names, const char *name, int number, tc_arena *arena)
{
    if (2 * names->count >= names->size && grow(names, arena) != TC_OK)
        return TC_NO_MEMORY;
    slot *s = find_slot(names, name, strlen(name));
    names->count += !s->name;
    *s = (slot){name, number};
    return TC_OK;
}
