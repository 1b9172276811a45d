/* A model with more parameters and definitions than its file has, for the claims that need them. */
#ifndef TC_VERIFY_VARIANT_H
#define TC_VERIFY_VARIANT_H

#include "model/model.h"

/* The name, with as many underscores after it as keep it apart from the model's. */
const char *tc_unused_name(const tc_model *model, const char *name, tc_arena *arena);

/* The new parameters follow the model's own, which keep their places. A definition that has the
 * name of a parameter takes over from it, and leaves it unused under another name. The variant has
 * no scan and lasts as long as the context's arena, but may be used only while the model is there.
 */
tc_status tc_model_variant(const tc_model *model, const tc_settings *parameters,
                           const tc_settings *definitions, const tc_model **variant,
                           tc_context *context);

#endif
