#include "report/views/reports.h"

const char tc_starter_dde[] =
    "# A model for taucrit. It runs as it is; put your own equations in its place.\n"
    "#\n"
    "#   taucrit FILE                          where is stability lost, and how?\n"
    "#   taucrit FILE --set h=0.3              the same, with another value of a parameter\n"
    "#   taucrit simulate FILE --until 100     a solution in time\n"
    "\n"
    "# One line for each state. Write * for every product, and ^ for a power.\n"
    "dx/dt = r*x*(1 - crowding) - h*x\n"
    "\n"
    "# A name with a formula is a definition, and a name with a number is a parameter.\n"
    "crowding = x(t - tau)/K\n"
    "r = 1, K = 100, h = 1/10, tau = 1\n"
    "\n"
    "# Optional: the state up to t = 0, and the parameter to vary.\n"
    "x(0) = 10\n"
    "scan tau = 0:10\n";

const char tc_starter_config[] =
    "# A model for taucrit. It runs as it is; put your own equations in its place.\n"
    "#\n"
    "#   taucrit FILE                          where is stability lost, and how?\n"
    "#   taucrit FILE --set h=0.3              the same, with another value of a parameter\n"
    "#   taucrit equilibria FILE               the equilibria, each with its stability\n"
    "#   taucrit simulate FILE --until 100     a solution in time\n"
    "\n"
    "name = \"Delayed logistic growth with harvesting\";\n"
    "\n"
    "# A value is a number, or a constant expression in quotes.\n"
    "parameters = {\n"
    "  r = 1;          # growth rate\n"
    "  K = 100;        # carrying capacity\n"
    "  h = \"1/10\";     # harvesting rate\n"
    "  tau = 1;        # delay\n"
    "};\n"
    "\n"
    "# Optional: names for parts of the equations.\n"
    "definitions = {\n"
    "  crowding = \"x(t - tau)/K\";\n"
    "};\n"
    "\n"
    "# One line for each state, giving its derivative: dx/dt = ...\n"
    "# Write * for every product, ^ for a power, and x(t - tau) for a delayed state.\n"
    "# exp, log, sqrt, sin, cos, tanh and other smooth functions are known.\n"
    "equations = {\n"
    "  x = \"r*x*(1 - crowding) - h*x\";\n"
    "};\n"
    "\n"
    "# Optional: the parameter to vary. Without this line taucrit picks a delay and a range.\n"
    "scan = { parameter = \"tau\"; from = 0; to = 10; };\n"
    "\n"
    "# Optional: the states before t = 0, for simulate. Each is a number, or an expression in t.\n"
    "history = { x = 10; };\n"
    "\n"
    "# Optional: a rough guess, to choose among several equilibria.\n"
    "# equilibrium = { x = 80; };\n";

const char tc_starter_ode[] =
    "# Delayed logistic growth with harvesting, for both taucrit and XPPAUT.\n"
    "# It runs as it is; put your own equations in its place.\n"
    "#\n"
    "#   taucrit FILE --scan tau=0:10          where is stability lost, and how?\n"
    "#   taucrit simulate FILE --until 100     a solution in time\n"
    "\n"
    "# Growth rate, carrying capacity, harvesting rate and delay.\n"
    "par r=1, K=100, h=0.1, tau=1\n"
    "\n"
    "# A name for a part of the equations. delay(x,tau) is x at the time t - tau.\n"
    "crowding=delay(x,tau)/K\n"
    "\n"
    "# One line for each state.\n"
    "x'=r*x*(1-crowding)-h*x\n"
    "\n"
    "# The state up to t = 0.\n"
    "x(0)=10\n"
    "\n"
    "# For XPPAUT alone: the longest delay, the end of a run, and a bound on the states.\n"
    "@ delay=10, total=100, bounds=1e6\n"
    "done\n";

static void write_json(const void *data, json_t *object)
{
    json_object_set_new(object, "text", tc_json_text(data));
}

static void write_text(const void *data, FILE *out)
{
    fputs(data, out);
}

const tc_view tc_starter_view = {.json = write_json, .text = write_text};
