#include "model.h"

/* Under the second name the text alone tells the format. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    check_model("fuzz.dde", data, size);
    return check_model("fuzz.txt", data, size);
}
