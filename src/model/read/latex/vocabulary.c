/* The commands and words of LaTeX that equations use. */
#include "model/expression/functions.h"
#include "model/read/latex/tokens.h"

bool tc_latex_is_among(const char *word, const char *list)
{
    size_t length = strlen(word);
    for (const char *c = list; *c; c += *c == ' ') {
        size_t own = strcspn(c, " ");
        if (own == length && strncmp(c, word, length) == 0)
            return true;
        c += own;
    }
    return false;
}

static const struct {
    const char *commands;
    tc_latex_meaning meaning;
} vocabulary[] = {
    {", ; : ! > / displaystyle textstyle scriptstyle nonumber notag limits nolimits thinspace "
     "enspace allowbreak hfill small footnotesize rm it mathit mathop mathord mathbin boxed "
     "ensuremath lefteqn shoveleft shoveright smallskip medskip bigskip noindent big Big bigg Bigg "
     "bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm",
     {TC_LATEX_END, "", 0}},
    {"label tag hspace vspace phantom hphantom vphantom noalign color textcolor intertext",
     {TC_LATEX_END, "", 1}},
    {"quad qquad", {TC_LATEX_SPACE, "&", 0}},
    {"\\ cr newline", {TC_LATEX_SPACE, "\n", 0}},
    {"cdot times ast star", {TC_LATEX_SIGN, "*", 0}},
    {"div", {TC_LATEX_SIGN, "/", 0}},
    {"{ lbrace lbrack", {TC_LATEX_SIGN, "(", 0}},
    {"} rbrace rbrack", {TC_LATEX_SIGN, ")", 0}},
    {"vert lvert rvert", {TC_LATEX_SIGN, "|", 0}},
    {"prime", {TC_LATEX_SIGN, "'", 0}},
    {"coloneqq triangleq equiv", {TC_LATEX_SIGN, "=", 0}},
    {"le leq leqslant", {TC_LATEX_SIGN, "<=", 0}},
    {"ge geq geqslant", {TC_LATEX_SIGN, ">=", 0}},
    {"lt", {TC_LATEX_SIGN, "<", 0}},
    {"gt", {TC_LATEX_SIGN, ">", 0}},
    {"ne neq", {TC_LATEX_SIGN, "!=", 0}},
    {"in approx sim ll gg to", {TC_LATEX_SIGN, "~", 0}},
    {"partial dd ud rd diff", {TC_LATEX_LETTER, "d", 0}},
    {"varepsilon varphi vartheta varrho varsigma varkappa varpi ell Gamma Delta Theta Lambda Xi Pi "
     "Sigma Upsilon Phi Psi Omega",
     {TC_LATEX_NAME, NULL, 0}},
    {"infty", {TC_LATEX_COMMAND, "\\infty", 0}},
    {"frac dfrac tfrac cfrac nicefrac", {TC_LATEX_COMMAND, "\\frac", 2}},
    {"dot ddot dddot sqrt hat tilde", {TC_LATEX_COMMAND, NULL, 1}},
    {"bar overline", {TC_LATEX_COMMAND, "\\bar", 1}},
    {"widehat", {TC_LATEX_COMMAND, "\\hat", 1}},
    {"widetilde", {TC_LATEX_COMMAND, "\\tilde", 1}},
    {"mathcal mathscr", {TC_LATEX_COMMAND, "\\cal", 1}},
};

static bool is_function(const char *word)
{
    return tc_function_find(word, strlen(word), false) >= 0 ||
           tc_function_corner(word, strlen(word), false) >= 0;
}

tc_latex_meaning tc_latex_look_up(const char *command)
{
    for (size_t k = 0; k < sizeof vocabulary / sizeof *vocabulary; k++)
        if (tc_latex_is_among(command, vocabulary[k].commands))
            return vocabulary[k].meaning;
    if (tc_spells_greek(command))
        return (tc_latex_meaning){TC_LATEX_NAME, NULL, 0};
    if (tc_is_space(*command))
        return (tc_latex_meaning){TC_LATEX_END, "", 0};
    bool is_call = is_function(command) && strcmp(command, "not") != 0;
    return (tc_latex_meaning){is_call ? TC_LATEX_FUNCTION : TC_LATEX_COMMAND, NULL, 0};
}

tc_latex_kind tc_latex_kind_of_word(const char *word)
{
    if (!tc_is_letter(*word) || tc_name_length(word) != strlen(word) ||
        tc_latex_is_among(word, "and or if for when where with otherwise else"))
        return TC_LATEX_PROSE;
    return is_function(word) ? TC_LATEX_FUNCTION : TC_LATEX_WORD;
}
