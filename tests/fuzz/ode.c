#include "model.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return check_model("fuzz.ode", data, size);
}
