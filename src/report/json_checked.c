/* A container is marked by making `lost` its first member. That must need no memory. Jansson gives
 * every array room for its first members, but not every object, so an object starts with a spare
 * member, which tc_json_finish removes. A name in brackets calls Jansson's own function. */
#include "report/json_checked.h"

#include <stdbool.h>
#include <stdint.h>

static const char SPARE_KEY[] = "";

/* Jansson neither changes nor frees a value with this count, as with its own null. */
static const json_t lost = {JSON_NULL, SIZE_MAX};

static bool is_marked(json_t *container)
{
    return json_array_get(container, 0) == &lost ||
           json_object_iter_value(json_object_iter(container)) == &lost;
}

static int mark(json_t *container)
{
    if (json_is_object(container)) {
        json_object_iter_set_new(container, json_object_iter(container), (json_t *)&lost);
    } else {
        json_array_clear(container);
        (json_array_append_new)(container, (json_t *)&lost);
    }
    return -1;
}

json_t *tc_json_checked_object(void)
{
    return json_pack("{sn}", SPARE_KEY);
}

int tc_json_checked_set(json_t *object, const char *key, json_t *value)
{
    bool marked = is_marked(object); /* the new value might take the place of the mark */
    return (json_object_set_new)(object, key, value) != 0 || marked ? mark(object) : 0;
}

int tc_json_checked_append(json_t *array, json_t *value)
{
    return (json_array_append_new)(array, value) != 0 ? mark(array) : 0;
}

static bool remove_spares_if_whole(json_t *value)
{
    if (!json_is_array(value) && !json_is_object(value))
        return value;
    if (is_marked(value))
        return false;
    json_object_del(value, SPARE_KEY);
    for (size_t k = 0; k < json_array_size(value); k++)
        if (!remove_spares_if_whole(json_array_get(value, k)))
            return false;
    for (void *at = json_object_iter(value); at; at = json_object_iter_next(value, at))
        if (!remove_spares_if_whole(json_object_iter_value(at)))
            return false;
    return true;
}

json_t *tc_json_finish(json_t *tree)
{
    if (remove_spares_if_whole(tree))
        return tree;
    json_decref(tree);
    return NULL;
}
