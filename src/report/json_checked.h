/* Jansson, with failures that cannot be overlooked.
 *
 * Like a stream, a JSON tree remembers its errors. If a value cannot be made or cannot be added,
 * its container is marked, and tc_json_finish finds the mark. So a view adds values without
 * checking. It must not use a value after it has given it away, since a failed addition frees the
 * value. */
#ifndef TC_REPORT_JSON_CHECKED_H
#define TC_REPORT_JSON_CHECKED_H

#include <jansson.h>

/* Returns the tree if nothing was lost from it. Otherwise frees it, and returns NULL. */
json_t *tc_json_finish(json_t *tree);

json_t *tc_json_checked_object(void);
int tc_json_checked_set(json_t *object, const char *key, json_t *value);
int tc_json_checked_append(json_t *array, json_t *value);

/* Sets the key to a container, and lends that back to be filled. If it was lost this gives NULL,
 * to which values can be added in vain. */
static inline json_t *tc_json_nest(json_t *object, const char *key, json_t *container)
{
    return tc_json_checked_set(object, key, container) == 0 ? container : NULL;
}

/* Jansson's names lead to the checked functions, and its other ways to add a value are barred. */
#define json_object() tc_json_checked_object()
#define json_object_set_new(object, key, value) tc_json_checked_set(object, key, value)
#define json_object_set(object, key, value) tc_json_checked_set(object, key, json_incref(value))
#define json_array_append_new(array, value) tc_json_checked_append(array, value)
#define json_array_append(array, value) tc_json_checked_append(array, json_incref(value))
#pragma GCC poison json_object_setn json_object_setn_new json_object_set_nocheck
#pragma GCC poison json_object_set_new_nocheck json_object_update json_object_update_new
#pragma GCC poison json_object_update_missing json_object_update_existing
#pragma GCC poison json_array_insert json_array_insert_new json_array_extend

#endif
