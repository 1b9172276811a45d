/* The bytes as the value of --claim. */
#include "model.h"
#include "verify/cases.h"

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
                        .box = "x=1:2,y=1:2",
                        .own = &(const tc_case){.scan.parameter = -1},
                        .arena = &arena};
    tc_typed_claim typed;
    tc_case own;
    tc_status status =
        tc_typed_claim_of(assignment, &typed, &(tc_context){.arena = &arena, .error = &error});
    if (status == TC_OK)
        status = tc_claim_read_case(&claims, &typed.source, &own, &error);
    if (status == TC_OK)
        status = tc_claims_add(&claims, &typed.source, &error);
    require(status == TC_OK ? claims.count > 0 : *error.message, "neither claim nor message",
            assignment);
    for (int k = 0; k < claims.count; k++) {
        const tc_printed *p = &claims.items[k].printed;
        require(claims.items[k].quantity == TC_Q_SWITCHES ||
                    claims.items[k].quantity == TC_Q_MODE ||
                    (p->low <= p->value && p->value <= p->high),
                "outside its own range", assignment);
    }
    tc_arena_release(&arena);
    return 0;
}
