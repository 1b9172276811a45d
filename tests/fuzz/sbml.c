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

/* libSBML loses what it has read when it throws an exception. */
// NOLINTBEGIN(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp): the sanitizer's name
const char *__lsan_default_suppressions(void);
const char *__lsan_default_suppressions(void)
{
    return "leak:libsbml.so";
}
// NOLINTEND(bugprone-reserved-identifier, cert-dcl37-c, cert-dcl51-cpp)

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return check_model("fuzz.xml", data, size);
}
