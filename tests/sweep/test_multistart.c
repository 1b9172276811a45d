/* The brief search of a map's cells against the full search of a single run. */
#include "choice/candidates.h"
#include "choice/choice.h"
#include "support/support.h"
#include "sweep/fast/multistart.h"

enum { SETS = 60 };

/* Each parameter lies within a factor of about 3 of the file's. Returns how many of the sets have
 * just one equilibrium to take. */
static int compare_searches(const char *text)
{
    tc_arena arena = {0};
    tc_random random = {7};
    tc_choice choice;
    tc_model *model = load_model(text);
    tc_solver *solver = tc_solver_new(model, &arena);
    bool *varies = TC_NEW(&arena, bool, model->parameters);
    double *parameters = TC_NEW(&arena, double, model->parameters);
    double *x = TC_NEW(&arena, double, model->states);
    assert_int_equal(tc_choose(solver, tc_guess_of(model), model->defaults, &choice,
                               &(tc_context){.arena = &arena}),
                     TC_OK);
    memset(varies, true, (size_t)model->parameters);
    tc_plan plan = {.model = model,
                    .quantity = TC_UNSTABLE,
                    .sets.varies = varies,
                    .parameters = model->defaults,
                    .scan.parameter = -1,
                    .base_parameters = model->defaults,
                    .base_state = choice.state};
    assert_int_equal(tc_plan_prepare(&plan, &arena), TC_OK);
    tc_multistart *search = tc_multistart_new(&plan, solver);
    int unique = 0;
    for (int set = 0; set < SETS; set++) {
        tc_equilibria found;
        for (int k = 0; k < model->parameters; k++)
            parameters[k] = model->defaults[k] * pow(10, tc_random_uniform(&random, -0.5, 0.5));
        assert_int_equal(tc_candidates_find(solver, parameters, &found, &arena), TC_OK);
        assert_int_equal(tc_multistart_find_only(search, parameters, x), found.count == 1);
        for (int j = 0; found.count == 1 && j < model->states; j++)
            assert_close(x[j], found.items[0].state[j], 1e-10, 0);
        unique += found.count == 1;
    }
    tc_arena_release(&arena);
    tc_model_free(model);
    return unique;
}

TEST(bistable_models_have_one_equilibrium_or_several)
{
    static const char *const models[] = {
        "parameters = { l = 20; s = 0.6; r = 100; m = 80; };"
        "equations = { P = \"l - s*P + r*P(t-1)^8/(m^8 + P(t-1)^8)\"; };",
        "parameters = { a = 1.2; b = 0.7; c = 0.5; u = 0.3; v = 0.2; }; equations = {"
        "x = \"-x + a*tanh(x) + b*tanh(y(t-1)) + u\"; z = \"-z + a*tanh(z) + c*tanh(x) + v\";"
        "y = \"-y + b*tanh(y) - c*tanh(z) + c*tanh(x) - v\"; };",
        "parameters = { a = 1.5; b = 1.4; c = 0.8; e = 0.02; K = 1; }; equations = {"
        "x = \"e + x*(1 - x(t-1)/K - a*y - c*z)\"; y = \"e + y*(1 - y - b*x - c*w)\";"
        "z = \"e + z*(1 - z - a*w - c*x)\"; w = \"e + w*(1 - w - b*z - 0.3*y)\"; };"};
    for (size_t k = 0; k < sizeof models / sizeof *models; k++)
        assert_in_range(compare_searches(models[k]), SETS / 5, SETS * 4 / 5);
}

/* The tumour-free state always exists, and draws in most starts. */
TEST(an_equilibrium_on_the_boundary_hides_none_inside)
{
    assert_in_range(
        compare_searches(
            "parameters = { s = 0.118; p = 1.131; g = 20.19; m = 0.00311; d = 0.374; a = 1.636;"
            "b = 0.002; }; equations = { y = \"a*y*(1 - b*y) - x*y\";"
            "x = \"s + p*x(t-1)*y(t-1)/(g + y(t-1)) - m*x*y - d*x\"; };"),
        1, SETS / 4);
}

TEST(a_member_of_a_continuum_is_not_the_only_equilibrium)
{
    assert_int_equal(compare_searches("parameters = { b = 0.001; g = 0.2; w = 0.1; }; equations = {"
                                      "S = \"w*R(t-1) - b*S*I\"; I = \"b*S*I - g*I\";"
                                      "R = \"g*I - w*R(t-1)\"; };"),
                     0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bistable_models_have_one_equilibrium_or_several),
        cmocka_unit_test(an_equilibrium_on_the_boundary_hides_none_inside),
        cmocka_unit_test(a_member_of_a_continuum_is_not_the_only_equilibrium),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
