/* Prints the critical delay of Hutchinson's equation for three growth rates.
 *
 *     cc example.c $(pkg-config --cflags --libs taucrit) -o example */
#include <string.h>

#include <taucrit/taucrit.h>

static const char text[] = "parameters = { r = 1; K = 100; tau = 1; };"
                           "equations = { N = \"r*N*(1 - N(t-tau)/K)\"; };";

static tc_status print_critical_delay(const tc_model *model, double rate, tc_error *error)
{
    tc_result *result = NULL;
    tc_options *options = tc_options_new();
    tc_status status = options ? tc_options_set(options, "scan", "tau=0:10") : TC_NO_MEMORY;
    if (status == TC_OK)
        status = tc_options_set_parameter(options, "r", rate);
    if (status == TC_OK)
        status = tc_run("critical", model, options, &result, error);
    if (status == TC_OK)
        printf("r = %g: tau_crit = %.9f, %s\n", rate, tc_result_number(result, "critical"),
               tc_result_string(result, "crossings/%d/criticality", 0));
    tc_result_free(result);
    tc_options_free(options);
    return status;
}

int main(void)
{
    tc_error error = {"out of memory"};
    tc_model *model = NULL;
    tc_status status = tc_model_parse("hutchinson", text, strlen(text), &model, &error);
    for (int rate = 1; status == TC_OK && rate <= 3; rate++)
        status = print_critical_delay(model, rate, &error);
    if (status != TC_OK)
        fprintf(stderr, "%s\n", error.message);
    tc_model_free(model);
    return status != TC_OK;
}
