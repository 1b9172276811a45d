/* The bytes as the value of --claim. */
#include "verify/claim.h"
#include "model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char text[] = "parameters = { tau = 1; h = 2; };"
                               "equations = { x = \"y\"; y = \"-h*x(t-tau)\"; };";
    static tc_model *model;
    tc_error error = {0};
    if (!model)
        require(tc_model_parse("fuzz.cfg", text, strlen(text), &model, &error) == TC_OK, "no model",
                error.message);
    tc_arena arena = {0};
    const char *assignment = tc_arena_text(&arena, (const char *)data, size);
    tc_claims claims = {.model = model,
                        .parameters = (const double[]){1, 2},
                        .parameter_texts = (const char *const[]){"1", "2"},
                        .arena = &arena};
    tc_status status = tc_claims_add_text(&claims, assignment, &error);
    require(status == TC_OK ? claims.count > 0 : *error.message, "neither claim nor message",
            assignment);
    for (int k = 0; k < claims.count; k++) {
        const tc_printed *p = &claims.items[k].printed;
        require(p->low <= p->value && p->value <= p->high, "outside its own range", assignment);
    }
    tc_arena_release(&arena);
    return 0;
}
