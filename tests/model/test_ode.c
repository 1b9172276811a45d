/* XPPAUT files, against the same models in our own format. */
#include <stdlib.h>

#include "support/reading.h"

static void assert_means(const char *ode, const char *config)
{
    tc_model *expected = load_model(config);
    assert_same_model(read_text("m.ode", ode), expected);
    tc_model_free(expected);
}

TEST(each_way_of_writing_a_model_gives_the_same_one)
{
    const char *variants[] = {
        "par a=2,tau=0.5\nx'=a*x*(1-delay(x,tau))\ndone\n",
        "PARAM a=2 tau=.5\nDx/DT = A*X*(1-DELAY(X,Tau))\nDONE\nx'=any text at all {",
        "p a = 2, \\\n tau=5e-1,\nx ' = a*x* \\  \n (1-del\\\nay(x,tau))\nd\nwiener w",
        "# a note \\\n that goes on\n\" shown\n% note\nnum a=2 # rate\nn "
        "tau=0.5;\nx'=a*x*(1-x(t-tau));",
        "par a=2,tau=0.5\n!half=a/2\n! d = tau*half\np = 1-delay(x,d)\ni=p\nx'=2*half*x*i",
        "par a=2,tau=0.5\nx'=g(delay(x,tau),x)\ng(x, A)=f(a)*(1-X)\nf(tau)=a*tau",
        "par a=2,tau=0.5\nx'=a*x*(1-late(tau))\nlate(t)=delay(x,t)",
        "par a=2,tau=0.5\nx'=a*x*(1-delay(x,tau))\nshown=heav(t)*delay(x,3)\naux y=abs(shown)\n"
        "@ delay=10, meth=cvode, dt=.1\nset fast {a=9}\nbdry x-x'\nb (x-1)\nonly t,x\ninit x=1",
        "\xEF\xBB\xBFpar a=2,\u00A0τ=0.5\r\nx’=a·x·(1−delay(x,τ))\r\n"};
    for (int k = 0; k < COUNT(variants); k++)
        assert_means(
            variants[k],
            "parameters = { a = 2; tau = 0.5; }; equations = { x = \"a*x*(1 - x(t-tau))\"; };");
}

/* The numbers are those that XPPAUT 6.11 prints for these formulas. */
TEST(formulas_mean_what_they_do_in_xppaut)
{
    assert_means(
        "u'=2^3^2\nv'=2**3**2\nw'=-2^2\nx'=log(10)\ny'=LN(10)/Log10(100)\nz'=2^(-1)*3+cos(PI)",
        "equations = { u = 64; v = 64; w = -4; x = 2.302585092994046; y = 1.151292546497023; z = "
        "0.5; };");
    assert_means("par a b=-1\nx'=a", "parameters = { a = 0; b = -1; }; equations = { x = 0; };");
}

TEST(arrays_are_written_out)
{
    const char *ring =
        "parameters = { k1 = 1; k2 = 1; };"
        "equations = { x0 = \"-x2\"; x1 = \"k1*x0(t-1) - 2*x1\"; x2 = \"k2*x1(t-1) - 4*x2\"; };";
    assert_means("par k[1..2]=1\nx[0]'=-x[2]\nx[1..2]'=k[j]*delay(x[j-1],1)-[j*2]*x[j]", ring);
    assert_means("x0'=-x2\n%[0..1]\npar k[j+1]=1\n# note\ndx[j+1]/dt=k[J + "
                 "1]*delay(x[j],1)-2*[j+1]*x[j+1]\n%\n",
                 ring);
    assert_means("x[2..1]'=[j]", "equations = { x2 = 2; x1 = 1; };");
}

static outcome run_ode(const char *ode, const char *arguments)
{
    char path[] = "/tmp/taucrit-ode-XXXXXX";
    FILE *file = fdopen(mkstemp(path), "w");
    assert_non_null(file);
    fputs(ode, file);
    fclose(file);
    outcome run = run_command(path, "%s", arguments);
    remove(path);
    return run;
}

static void assert_remark(const char *ode, int line, const char *part)
{
    outcome run = run_ode(ode, "simulate --until 1");
    assert_int_equal(run.status, TC_OK);
    char place[16];
    snprintf(place, sizeof place, ":%d: ", line);
    assert_int_equal(run.model->source.remarks.count, part != NULL);
    assert_true(!part || (has_note(&run, place) && has_note(&run, part)));
    release(&run);
}

TEST(an_index_is_arithmetic)
{
    assert_means("x[1..2]'=[j*2+1]\ny[1..2]'=[2*j]\nz[1..2]'=[3*(j-1)-j*-j]*x[3-j]",
                 "equations = { x1 = 3; x2 = 5; y1 = 2; y2 = 4; z1 = \"x2\"; z2 = \"7*x1\"; };");
}

TEST(a_whole_formula_may_be_delayed)
{
    assert_means("x'=delay(x+y,1)\ny'=-y", "equations = { x = \"x(t-1) + y(t-1)\"; y = \"-y\"; };");
    assert_means("par a=2,d=3\nq=a*x^2\nx'=q-delay(sin(q)/(1+q),d)",
                 "parameters = { a = 2; d = 3; };"
                 "equations = { x = \"a*x^2 - sin(a*x(t-d)^2)/(1 + a*x(t-d)^2)\"; };");
    assert_means("x'=delay(x*delay(x,1),2)+delay(x,1)",
                 "definitions = { u = \"x(t-1)\"; };"
                 "equations = { x = \"x(t-2)*x(t-3) + u\"; };");
}

/* Each difference was seen in XPPAUT 6.11. */
TEST(where_xppaut_would_do_otherwise_a_note_gives_the_line)
{
    assert_remark("u'=0\nx[1..2]'=[j*2+1]", 2, "read as arithmetic");
    assert_remark("u'=0\nx[1..2]'=[2*j]", 2, "read as arithmetic");
    assert_remark("x'=1\ny'=delay(x+y,1)\n@ delay=2", 2, "whole formula");
    assert_remark("x'=1\ny'=delay(x,1)", 2, "ignores all delays");
    assert_remark("x'=d\ny=2\n!d=y", 3, "old value");
    assert_remark("x'=a\na=b\nb=x", 2, "old value");
    assert_remark("x'=1\nv'=-x\n@ meth=y", 3, "symplectic");
    assert_remark("u'=0\nx[1..2]'=[j + 1]*[j*2]*delay(x[1],1)*a\na=d\n!d=2\n"
                  "@ delay=1 t0=5,t0=0,dtmin=-1,meth=83dp,output=meth=0",
                  0, NULL);
}

TEST(another_clock_is_refused_where_times_are_shown)
{
    static const char *const options[] = {"t0=5", "dt=-0.1"};
    for (int k = 0; k < COUNT(options); k++) {
        char ode[64];
        snprintf(ode, sizeof ode, "x'=-x\n@ %s", options[k]);
        outcome run = run_ode(ode, "simulate");
        assert_int_equal(run.status, TC_BAD_INPUT);
        assert_contains(run.error.message, ":2: ");
        assert_contains(run.error.message, options[k]);
        release(&run);
        run = run_ode(ode, "roots");
        assert_close(tc_result_number(run.result, "roots/0/0"), -1, 1e-14, 0);
        release(&run);
    }
}

TEST(a_solution_starts_as_in_xppaut)
{
    tc_model *m = read_text("m.ode", "u'=0\nv'=0\nw'=0\nx'=0\ny'=0\n"
                                     "U(0)=1+t\ninit V=5\nw(0)=3\ni w=4 x=4\nx(0)=3\n");
    const double before[] = {-1, 0, 3, 3, 0};
    const double jumps[] = {NAN, 5, 4, NAN, NAN};
    for (int i = 0; i < 5; i++) {
        assert_true(m->has_history[i] && tc_settings_find(&m->source.history, m->state_names[i]));
        assert_true(tape_value(&m->history, (double[]){-2}, i) == before[i]);
        assert_true(isnan(jumps[i]) ? isnan(m->initial[i]) : m->initial[i] == jumps[i]);
    }
    assert_contains(m->source.history_remark, "0 before t = 0");
    assert_contains(m->source.history_remark, "begins the formula");
    assert_null(m->guess);
    tc_model_free(m);
}

TEST(commands_take_the_file_and_names_in_any_case)
{
    outcome run =
        run_ok("configs/mackey-glass.ode", "critical --scan TAU=0:10 --set Β=0.2 --near X=1");
    /* At x = 1 the equation is x' = -0.1 x - 0.4 x(t - tau). */
    assert_close(tc_result_number(run.result, "critical"), acos(-0.25) / sqrt(0.15), 1e-12, 0);
    assert_null(run.model->source.history_remark);
    release(&run);
}

TEST(without_an_extension_the_text_tells_the_format)
{
    tc_model *expected = load_model("equations = { x = \"-x(t-1)\"; };");
    assert_same_model(read_text("model.txt", "# equations\n dx/dt=-delay(x,1)"), expected);
    assert_same_model(read_text("MODEL.ODE", "x'=-delay(x,1)"), expected);
    assert_same_model(
        read_text("model.txt", "/*\nx' = -x(t-1)\n*/\nequations = { x = \"-x(t-1)\"; };"),
        expected);
    tc_model_free(expected);
}

TEST(what_is_not_supported_is_refused_by_name_and_line)
{
    const refusal table[] = {
        {"x'=w\nwiener w", 2, "wiener", "not supported"},
        {"x'=1\nglobal 1 x-1 {x=0}", 2, "global", "not supported"},
        {"x'=1\nmarkov z 2", 2, "markov", "not supported"},
        {"x'=1\ntable f f.tab", 2, "table", "not supported"},
        {"x'=1\nspecial k=conv(even,9,2,w,x)", 2, "special", "not supported"},
        {"x'=1\nsolv y=1", 2, "solve", "not supported"},
        {"x'=1\n0= y-x", 2, "algebraic equations", "name=formula"},
        {"x'=1\nvolt u=x", 2, "volterra", "not supported"},
        {"x'=1\nexport {x} {y}", 2, "export", "not supported"},
        {"x'=1\noptions a.opt", 2, "options", "not supported"},
        {"x'=1\n#include more.ode", 2, "#include", "paste"},
        {"x'=1\n@ total=9, METHOD=Discrete", 2, "meth=discrete", "differential equations"},
        {"\nx(t+1)=x/2", 2, "maps", "differential equations"},
        {"\nx''=-x", 2, "second derivatives", "x'=v"},
        {"\nu(t)=int{exp(-t)#u}", 2, "integral(k(s)*x(t-s), s, from, to)", "gamma_delay"},
        {"\nx'=-x+\\\n MOD(x,2)", 3, "'MOD'", "endless jumps"},
        {"\nx'=if(x-1>0)then(1)else(0)", 2, "x-(1>0)", "(x-1)>0"},
        {"x'=f(x)\nf(u)=flr(u)", 2, "in 'f': 'flr'", "endless jumps"},
        {"\nx'=ran(1)", 2, "'ran'", "random"},
        {"\nx'=sum(0,2)of(shift(x,i'))", 2, "'sum'", "write the terms out"},
        {"\nx'=besselj(0,x)", 2, "'besselj'", "not supported"},
        {"par tau=1\nx'=delay(x,-tau)", 2, "negative delay", "write delay(x, tau)"},
        {"par a=1\nx'=delay(a,1)", 2, "delay takes a state", "delay(x, tau)"},
        {"x'=d\n!d=x+1", 2, "in 'd'", "freeze"},
        {"x'=d\ny=x\n!d=2*y", 3, "depends on a state", "remove the !"},
        {"x'=1\n!d=t\nx(0)=d", 2, "depends on t", "freeze"},
        {"x'=1\n@ meth=0", 2, "meth=0", "as a map"},
        {"x'=1\n@ dt=1,\\\n meth=3", 3, "meth=3", "as a map"},
        {"x'=1\n@ meth=dopri", 2, "meth=dopri", "as a map"},
        {"x'=-delay(x,1)\nx(0)=t\n@ T0=5", 3, "T0=5 is not supported", "add that time to t"}};
    assert_all_refused("m.ode", table, COUNT(table));
}

TEST(mistakes_are_named_on_their_line)
{
    const refusal table[] = {
        {"par a=1\ndone\nx'=1", 1, "no equations", "x'="},
        {"x'=1\npar a=1,\\\n mu=1/70", 3, "'1/70' is not a number", "!mu=..."},
        {"x'=1\ninit x=pi", 2, "'pi' is not a number", "x(0)=..."},
        {"x'=1\npar a=1,5", 2, "at '5'", "decimal point"},
        {"x'=1\npar a=1e400", 2, "1e400", "outside the range"},
        {"x'=1\ninit y=1", 2, "no state 'y'", "x"},
        {"par K=1\nx'=1\npar k=2", 3, "also defined on line 1", "ignores letter case"},
        {"x'=1\nT'=1", 2, "T is the time", "ignores letter case"},
        {"x'=1\n -x", 2, "goes on from the one before", "\\"},
        {"x'=1\npar a=1 (per day)", 2, "at '(per day)'", "start a comment with #"},
        {"\nx'=2.4×10−7*x", 2, "power of ten", "2.4e-7"},
        {"\nx'=-rate*x", 2, "unknown name 'rate'", "'par' line"},
        {"\nx'=2x", 2, "operator is missing", "write *"},
        {"\nx'=2*\\tau", 2, "backslash", "write tau"},
        {"x'=1\ndx dt = 1", 2, "cannot read this line", "\n    dx dt = 1"},
        {"x'=1\nf(u,U)=u", 2, "two arguments", "rename"},
        {"f(u)=u\nx'=f(x,x)", 2, "f takes 1 argument", "given 2"},
        {"f(u)=u\nx'=f", 2, "f is a function", "f(...)"},
        {"x'=f(x)\nf(u)=f(u+1)", 2, "in terms of itself", "circle"},
        {"\nx[0..1]'=x[j-1]", 2, "index is negative", "line of its own"},
        {"\n%[0..1]\nx[j]'=1", 2, "block does not end", "%"}};
    assert_all_refused("m.ode", table, COUNT(table));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_way_of_writing_a_model_gives_the_same_one),
        cmocka_unit_test(formulas_mean_what_they_do_in_xppaut),
        cmocka_unit_test(arrays_are_written_out),
        cmocka_unit_test(an_index_is_arithmetic),
        cmocka_unit_test(a_whole_formula_may_be_delayed),
        cmocka_unit_test(where_xppaut_would_do_otherwise_a_note_gives_the_line),
        cmocka_unit_test(another_clock_is_refused_where_times_are_shown),
        cmocka_unit_test(a_solution_starts_as_in_xppaut),
        cmocka_unit_test(commands_take_the_file_and_names_in_any_case),
        cmocka_unit_test(without_an_extension_the_text_tells_the_format),
        cmocka_unit_test(what_is_not_supported_is_refused_by_name_and_line),
        cmocka_unit_test(mistakes_are_named_on_their_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
