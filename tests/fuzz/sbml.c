#include "model.h"

int LLVMFuzzerInitialize(int *count, char ***arguments);

/* libFuzzer follows the coverage only of modules that are loaded before it starts. */
// NOLINTNEXTLINE(readability-non-const-parameter): libFuzzer sets the signature
int LLVMFuzzerInitialize(int *count, char ***arguments)
{
    (void)count;
    (void)arguments;
    return check_model("fuzz.xml", (const uint8_t *)"<", 1);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return check_model("fuzz.xml", data, size);
}
