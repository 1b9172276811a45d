/* What a whole paper needs: its cases, its scaling, its kind of equation, and its global claims. */
#include "support/verdicts.h"

static const char two[] = "configs/two-delays.cfg";
static const char aly[] = "configs/aly-elettreby.cfg";
static const char fikre[] = "configs/fikre.cfg";

TEST(one_file_holds_every_case_in_its_own_order)
{
    outcome run = run_command(two, "verify --certify");
    expect_verdicts(&run, "ccccccccccccccccccccccccccc");
    assert_string_equal(field(&run, 18, "where"), "case 3");
    assert_string_equal(field(&run, 20, "condition"), "tau2 = tau1");
    assert_true(tc_result_number(run.result, "claims/19/proved") == 1);
    assert_close(tc_result_number(run.result, "claims/22/factor"), 4, 1e-15, 0);
    release(&run);
}

TEST(a_case_is_not_taken_for_another)
{
    expect(two, "tau_20[tau1=0]=1.4280", "r", "0.940274");
    expect(two, "critical[tau2=2*tau1]=0.6168", "r", "the true value");
    expect(two, "omega_2[tau1=0]=1.0018", "i", "may name another delay");
    expect(two, "tau_1^+[tau2=0]=5.9311", "i", "some papers name so");
    expect(two, "switches[tau2=0]=2", "i", "one direction");
    expect(two, "switches[tau2=0]=5 --claim switches[tau2=0]>3 --claim switches[tau2=0]>=3", "rrc",
           "");
    expect(two,
           "characteristic=lambda^2+0.4167lambda+(0.6111lambda+0.2546)exp(-lambda*tau2)+1.2731exp(-"
           "lambda*tau1)",
           "crrrr", "left out");
    expect(two, "characteristic=lambda^2+0.4167lambda+...", "c", "");
    expect(two, "characteristic=lambda^2+1.028lambda+1.528", "iii", "set the delays to 0");
    expect(two, "characteristic[tau1=0,tau2=0]=lambda^2+1.028lambda+1.528", "ccc", "");
    expect(two, "characteristic=lambda+0.6exp(-lambda*tau1)", "ii", "divided a factor out");
}

TEST(a_bad_case_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"quantity = \"critical\"; value = 1; scan = \"tau3=0:1\";", "tau3"},
        {"quantity = \"critical\"; value = 1; scan = \"tau2=1:0\";", "FROM < TO"},
        {"quantity = \"critical\"; value = 1; scan = \"r\";", "r=FROM:TO"},
        {"quantity = \"critical\"; value = 1; scan = { from = 0; to = 1; };", "parameter"},
        {"quantity = \"tau_10\"; value = 1; scan = \"tau2=0:1\";", "can scan only one"},
        {"quantity = \"tau_20\"; value = 1; set = { tau2 = \"tau1\"; };", "is tied"},
        {"quantity = \"critical\"; value = 1; set = { tau2 = \"tau1*x\"; };", "not to a state"},
        {"quantity = \"critical\"; value = 1; set = { tau2 = \"tau1 +\"; };", "tau1 +"},
        {"quantity = \"critical\"; value = 1; set = { tau2 = \"tau1\"; tau1 = \"tau2\"; };",
         "itself"},
        {"quantity = \"critical\"; value = 1; mode = 1;", "diffusion"},
        {"quantity = \"switches\"; value = 1.5;", "whole number"},
        {"quantity = \"characteristic\"; value = \"lambda + r\";", "with numbers"},
        {"quantity = \"characteristic\"; value = \"lambda + exp(-tau1)\";", "lambda times a delay"},
        {"quantity = \"dulac\"; value = \"1/x\";", "no range for x"},
        {"quantity = \"dulac\"; value = \"1/q\"; box = \"x=1:2\";", "'q'"},
        {"quantity = \"dulac\"; value = \"eq(q)\"; box = { x = \"1:2\"; };", "'q'"},
        {"quantity = \"dulac\"; value = \"1/x\"; box = \"x=2:1\";", "FROM < TO"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char model[512];
        snprintf(model, sizeof model,
                 "parameters = { r = 1; tau1 = 1; tau2 = 0.5; }; equations = { x = \"-r*x(t-tau1) "
                 "- x(t-tau2)\"; };\n"
                 "claims = ( { quantity = \"omega\"; value = 1; },\n{ %s } );",
                 cases[k][0]);
        outcome run = run_command(model, "verify");
        assert_contains(run.error.message, "test.cfg:3: ");
        assert_contains(run.error.message, cases[k][1]);
        assert_int_equal(run.status, TC_BAD_INPUT);
        release(&run);
    }
}

/* In the papers' normalization C1(0) = -0.66975 - 1.52966i, mu2 = 6.4944 and beta2 = -1.3395. */
TEST(one_positive_factor_is_another_length_of_q)
{
    expect(aly, "c1=-2.0093-4.5890i --claim mu2=19.483 --claim beta2=-4.0185", "cccc",
           "the factor 3;");
    expect(aly, "c1=-2.0093-4.5890i --claim beta2=-4.0185 --claim mu2=25.0", "cccr",
           "would make it");
    expect(aly, "c1=2.0093+4.5890i --claim mu2=-19.483", "rrr", "no one factor");
    expect(aly, "re_c1=-2.0093 --claim mu2=25.0", "rr", "no one factor");
    expect(aly, "re_c1=-0.66975 --claim mu2=19.483", "cr", "no one factor");
    expect(aly, "re_c1=-2.0093 --claim beta2=-4.0185", "ii", "claim both");
    expect(aly, "l1=-0.3", "r", "the sign is right");
    expect(aly, "re_c1[paper]=-2.0093 --claim mu2[paper]=19.483", "rr", "");
}

/* For x' = -x(t-tau) (1 + x), at tau = pi / 2 and with d = 1 + pi^2 / 4, lambda' = (1 - i pi / 2) /
 * d and Re c1 = (2 - 3 pi) / (10 d). So mu2 = (3 pi - 2) / 10. */
TEST(the_last_digits_of_a_normal_form_are_decided)
{
    static const char model[] = "x' = -x(t-tau)*(1 + x)\ntau = 1";
    expect(model, "mu2=0.74247779607693797 --near x=0", "c", "ball arithmetic");
    expect(model, "mu2[paper]=0.74247779607693797 --near x=0", "c", "scaled by the delay");
    expect(model, "mu2[taucrit]=0.74247779607699 --near x=0", "r", "ball arithmetic");
}

TEST(proofs_reach_later_crossings_and_every_delay)
{
    outcome run = run_command("configs/switches.cfg",
                              "verify --no-file-claims --certify --claim crossing[2]=2.9467 "
                              "--claim direction[2]=-1 --claim always_stable[b=-0.01]=true");
    assert_int_equal(tc_result_length(run.result, "claims"), 3);
    for (int k = 0; k < 3; k++)
        assert_true(tc_result_number(run.result, "claims/%d/proved", k) == 1);
    release(&run);
}

TEST(what_a_kind_lacks_is_inconclusive)
{
    expect("configs/kinds/fractional.dde", "criticality=supercritical", "i", "no normal form");
    expect("configs/kinds/fractional.dde", "h=z-1", "i", "fractional powers");
    expect("configs/kinds/gamma-kernel.dde", "h=z-1", "i", "transform of a kernel");
    expect("configs/kinds/gamma-kernel.dde", "always_stable[b=0.5]=true", "i", "does not settle");
    expect("configs/kinds/characteristic.dde", "mu2>0", "i", "needs the model's equations");
    expect("configs/kinds/neutral.dde", "stable[c=1]=true", "i", "not strongly stable");
    expect("configs/kinds/neutral.dde", "stable[c=1.2]=true", "r", "not strongly stable");
    expect("configs/kinds/neutral.dde", "lyapunov_function=(x-1)^2 --box x=0:2", "i",
           "neutral terms");
    expect(aly, "mode=0", "i", "diffusion");
}

/* In mode n, omega^2 = 4 - n^4 / 16, and the first delay is arccos(-n^2 / 8) / omega. */
TEST(with_diffusion_a_subscript_names_the_mode)
{
    static const char model[] = "parameters = { tau = 1; }; equilibrium = { u = 0; };"
                                "equations = { u = \"laplacian(u) - 2*u(t-tau)\"; };"
                                "domain = { length = \"2*pi\"; boundary = \"neumann\"; };";
    expect(model, "tau_0^0=0.7854 --claim tau_2^0=1.2092 --claim tau_0^1=3.927 --claim mode=0",
           "cccc", "");
    expect(model, "omega_2=1.7321 --claim h[mode=2]=z-3.00 --claim crossing[mode=3]=none", "ccc",
           "");
    expect(model, "tau_2^0=1.3 --claim omega[mode=1]=1.7321 --claim mode=1", "rrr", "");
    expect(model, "h=z-3.00", "i", "which 'mode'");
}

/* The rate of the thesis's function, at u = 14/15, where the equilibrium is (4/3, 4/3). */
TEST(a_refuted_function_has_its_witness)
{
    outcome run = run_command(fikre, "verify");
    expect_verdicts(&run, "ccccr");
    double x = tc_result_number(run.result, "claims/4/witness/x");
    double y = tc_result_number(run.result, "claims/4/witness/y");
    assert_true((x - 4.0 / 3) * x * (2 - y - x / 2) + (y - 4.0 / 3) * y * (x - 4.0 / 3) > 0);
    assert_true(tc_result_number(run.result, "claims/3/proved") == 1);
    release(&run);
}

TEST(functions_on_a_box_are_proved_or_refuted)
{
    static const char sir[] =
        "S' = 0.1 - 0.1*S - b*S*I\nI' = b*exp(-tau)*S(t-tau)*I(t-tau) - 0.4*I\nb = 1, tau = 0.1";
    static const char pendulum[] = "x' = v\nv' = -sin(x(t-tau)) - a*v\na = 0.5, tau = 0.1";
    static const char *const cases[][4] = {
        {fikre, "dulac=1 --box x=0.1:5,y=0.1:5", "r", "the divergence is"},
        {fikre, "dulac[a3=0]=1/(x*y) --box x=0.1:5,y=0.1:5", "r", "zero everywhere"},
        {fikre, "dulac=1/(x*y) --box x=0:5,y=0:5", "i", "a pole"},
        {sir,
         "lyapunov_function=S-eq(S)*(1+log(S/eq(S)))+I-eq(I)*(1+log(I/eq(I))) --box "
         "S=1e-3:9,I=1e-3:9",
         "c", ""},
        {sir, "lyapunov_function[b=0.3]=S-1-log(S)+I --box S=0.01:9,I=0:9", "c", ""},
        {sir, "lyapunov_function[b=0.5]=S-1-log(S)+I --box S=0.01:9,I=0:9 --near S=1,I=0", "r",
         "it grows"},
        {pendulum, "lyapunov_function=v^2/2+1-cos(x) --box x=-3:3,v=-9:9 --near x=0,v=0", "c", ""},
        {pendulum, "lyapunov_function=v^2/2-cos(x) --box x=-3:3,v=-9:9 --near x=0,v=0", "r",
         "negative"},
        {pendulum, "lyapunov_function=v^2/2+1-cos(x) --box x=-7:7,v=-9:9 --near x=0,v=0", "i",
         "could not be proved"},
        {pendulum, "lyapunov_function=1 --box x=-1:1,v=-1:1 --near x=0,v=0", "i",
         "could not be proved"},
        {"x' = 2 - x^2", "lyapunov_function=(x-eq(x))^2 --box x=0:9 --near x=1", "c", ""},
        {"x' = exp(-x) - x", "lyapunov_function=(x-eq(x))^2 --box x=-5:9", "c", ""},
        {"x' = -x*(1 - 2*exp(-1e12*(x - 0.3)^2))", "lyapunov_function=x^2 --box x=-1:1 --near x=0",
         "r", "x = 0.3"},
        {aly, "dulac=1 --box N1=1:2,N2=1:2,P=1:2", "i", "only in the plane"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
        expect(cases[k][0], cases[k][1], cases[k][2], cases[k][3]);
}

/* For x' = A x and V = x^2 + y^2, dV/dt <= 0 exactly if A + A^T is negative semidefinite. */
TEST(quadratic_functions_agree_with_linear_algebra)
{
    tc_random random = {5};
    int counts[2] = {0};
    for (int round = 0; round < 60; round++) {
        int a[4];
        for (int k = 0; k < 4; k++)
            a[k] = (int)floor(tc_random_uniform(&random, -4, k % 3 ? 5 : 1));
        if (a[0] * a[3] == a[1] * a[2])
            continue;
        char model[100];
        bool holds = 4 * a[0] * a[3] >= (a[1] + a[2]) * (a[1] + a[2]);
        snprintf(model, sizeof model, "x' = (%d)*x + (%d)*y\ny' = (%d)*x + (%d)*y", a[0], a[1],
                 a[2], a[3]);
        expect(model, "lyapunov_function=x^2+y^2 --box x=-1:2,y=-3:1 --near x=0,y=0",
               holds ? "c" : "r", "");
        counts[holds]++;
    }
    assert_true(counts[0] > 10 && counts[1] > 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_file_holds_every_case_in_its_own_order),
        cmocka_unit_test(a_case_is_not_taken_for_another),
        cmocka_unit_test(a_bad_case_is_refused_with_its_line),
        cmocka_unit_test(one_positive_factor_is_another_length_of_q),
        cmocka_unit_test(the_last_digits_of_a_normal_form_are_decided),
        cmocka_unit_test(proofs_reach_later_crossings_and_every_delay),
        cmocka_unit_test(what_a_kind_lacks_is_inconclusive),
        cmocka_unit_test(with_diffusion_a_subscript_names_the_mode),
        cmocka_unit_test(a_refuted_function_has_its_witness),
        cmocka_unit_test(functions_on_a_box_are_proved_or_refuted),
        cmocka_unit_test(quadratic_functions_agree_with_linear_algebra),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
