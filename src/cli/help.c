#include "cli.h"

enum { HELP_COLUMN = 30 };

static void print_overview(FILE *out)
{
    fputs("taucrit: critical delays and Hopf bifurcations of delay differential equations\n\n"
          "Usage: taucrit COMMAND MODEL [options]\n"
          "       taucrit MODEL             the same as: taucrit critical MODEL\n\n"
          "Commands:\n",
          out);
    for (size_t k = 0; tc_command_at(k); k++)
        fprintf(out, "  %-12s%s\n", tc_command_at(k)->name, tc_command_at(k)->summary);
    fputs("\nA model file looks like this:\n"
          "  parameters = { r = 1; K = 100; tau = 1; };\n"
          "  equations = { x = \"r*x*(1 - x(t-tau)/K)\"; };\n\n"
          "'taucrit COMMAND --help' lists a command's options.\n"
          "Exit status: 0 done, 1 a claim was refuted, 2 bad input, 3 no sure answer.\n",
          out);
}

void print_help(const tc_command_info *command, FILE *out)
{
    if (!command) {
        print_overview(out);
        return;
    }
    fprintf(out, "taucrit %s: %s\n\nUsage: taucrit %s %s [options]\n\nOptions:\n", command->name,
            command->summary, command->name, command->operands);
    const tc_option_info *option = NULL;
    for (size_t k = 0; (option = tc_command_option_at(command, k)); k++) {
        int width =
            fprintf(out, "  --%s %s", option->name, option->argument ? option->argument : "");
        fprintf(out, "%*s%s\n", width < HELP_COLUMN - 2 ? HELP_COLUMN - width : 2, "",
                option->help);
    }
}
