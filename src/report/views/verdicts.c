#include "report/views/reports.h"

#include "report/csv.h"
#include "report/text.h"

enum { INDENT = 14, LINE_WIDTH = 96 };

static json_t *text_or_null(const char *text)
{
    return tc_json_text(*text ? text : NULL);
}

static json_t *computed_json(const tc_verdict *v)
{
    if (!isnan(v->number))
        return tc_json_number(v->number);
    if (strcmp(v->computed, "true") == 0 || strcmp(v->computed, "false") == 0)
        return json_boolean(*v->computed == 't');
    return strcmp(v->computed, "none") == 0 ? json_null() : text_or_null(v->computed);
}

static json_t *verdict_json(const tc_verdict *v)
{
    const tc_verdict_state *x = &v->equilibrium;
    return json_pack("{so so so so ss so sb sb so so so so so so so}", "quantity",
                     tc_json_text(v->quantity), "condition", text_or_null(v->condition), "claimed",
                     tc_json_text(v->claimed), "computed", computed_json(v), "verdict",
                     tc_verdict_name(v->kind), "reason", tc_json_text(v->reason), "first_wrong",
                     v->first_wrong, "proved", v->proved, "where", text_or_null(v->where), "file",
                     tc_json_text(v->file), "line", tc_json_count(v->line > 0 ? v->line : -1),
                     "equilibrium", tc_json_named(x->count, x->names, x->count ? x->values : NULL),
                     "feasible", x->count ? json_boolean(x->feasible) : json_null(), "witness",
                     tc_json_named(v->witness.count, v->witness.names, v->witness.values), "factor",
                     tc_json_number(v->factor));
}

static void write_json(const void *data, json_t *object)
{
    const tc_verdicts *list = data;
    json_t *claims = tc_json_nest(object, "claims", json_array());
    for (int k = 0; k < list->count; k++)
        json_array_append_new(claims, verdict_json(&list->items[k]));
    for (tc_verdict_kind kind = TC_CLAIM_CONFIRMED; kind <= TC_CLAIM_INCONCLUSIVE; kind++)
        json_object_set_new(object, tc_verdict_name(kind),
                            json_integer(tc_verdicts_count(list, kind)));
}

static void write_csv(const void *data, FILE *out)
{
    const tc_verdicts *list = data;
    fputs("quantity,condition,claimed,computed,verdict,reason,first_wrong,proved,where,file,line,"
          "equilibrium,feasible\n",
          out);
    for (int k = 0; k < list->count; k++) {
        const tc_verdict *v = &list->items[k];
        const tc_verdict_state *x = &v->equilibrium;
        tc_csv_print(out, "%s,%s,%s,", v->quantity, v->condition, v->claimed);
        if (isnan(v->number))
            tc_csv_print(out, "%s,", v->computed);
        else
            tc_csv_print(out, "%g,", v->number);
        tc_csv_print(out, "%s,%s,%s,%s,", tc_verdict_name(v->kind), v->reason,
                     v->first_wrong ? "true" : "false", v->proved ? "true" : "false");
        tc_csv_print(out, "%s,%s,%d,%s,%s\n", v->where, v->file, v->line > 0 ? v->line : -1,
                     x->in_full,
                     !x->count     ? ""
                     : x->feasible ? "true"
                                   : "false");
    }
}

/* A clause to a line, and a long one over several. */
static void write_reason(const char *reason, FILE *out)
{
    size_t column = LINE_WIDTH;
    for (const char *word = reason; *word; word += strspn(word, " ")) {
        size_t length = strcspn(word, " ");
        if (column + 1 + length > LINE_WIDTH)
            column = (size_t)fprintf(out, "\n%*s", INDENT - 1, "") - 1;
        fputc(' ', out);
        column += 1 + length;
        for (; length > 0; length--)
            tc_text_write(out, (char[]){*word++, '\0'});
        if (word > reason && word[-1] == ';')
            column = LINE_WIDTH;
    }
    fputc('\n', out);
}

static void write_part(FILE *out, const char *before, const char *text, const char *after)
{
    if (!*text)
        return;
    fputs(before, out);
    tc_text_write(out, text);
    fputs(after, out);
}

static void write_verdict(const tc_verdict *v, FILE *out)
{
    fprintf(out, "%-*s", INDENT,
            v->kind == TC_CLAIM_REFUTED ? "REFUTED" : tc_verdict_name(v->kind));
    tc_text_write(out, v->quantity);
    write_part(out, *v->claimed == '<' || *v->claimed == '>' ? " " : " = ", v->claimed, "");
    write_part(out, ", with ", v->condition, "");
    write_part(out, "  (", v->where, ")");
    if (v->proved)
        fputs("  [proved]", out);
    write_reason(v->reason, out);
    if (v->equilibrium.count > 0) {
        fprintf(out, "%*sjudged at ", INDENT, "");
        tc_text_write(out, v->equilibrium.text);
        fputs(v->equilibrium.feasible ? "\n" : ", which is infeasible\n", out);
    }
}

void tc_verdicts_write_tally(const tc_verdicts *list, FILE *out)
{
    fprintf(out, "%d confirmed, %d refuted, %d inconclusive.",
            tc_verdicts_count(list, TC_CLAIM_CONFIRMED), tc_verdicts_count(list, TC_CLAIM_REFUTED),
            tc_verdicts_count(list, TC_CLAIM_INCONCLUSIVE));
}

static void write_file(const tc_verdicts *list, FILE *out)
{
    const char *step = NULL;
    tc_text_write(out, list->items->title);
    if (strcmp(list->items->title, list->items->file) != 0)
        write_part(out, "\n", list->items->file, "");
    fputs("\n\n", out);
    for (int k = 0; k < list->count; k++) {
        const tc_verdict *v = &list->items[k];
        write_verdict(v, out);
        step = !step && v->first_wrong ? v->step : step;
    }
    fputc('\n', out);
    tc_verdicts_write_tally(list, out);
    if (step && list->count > 1)
        fprintf(out, " The first wrong step is %s.", step);
    fputc('\n', out);
}

static void write_text(const void *data, FILE *out)
{
    const tc_verdicts *list = data;
    int files = 0;
    for (int first = 0, last = 0; first < list->count; first = last) {
        while (last < list->count && strcmp(list->items[last].file, list->items[first].file) == 0)
            last++;
        fputs(files++ ? "\n\n" : "", out);
        write_file(&(tc_verdicts){.items = list->items + first, .count = last - first}, out);
    }
    if (files > 1) {
        fprintf(out, "\nIn all %d files: ", files);
        tc_verdicts_write_tally(list, out);
        fputc('\n', out);
    }
}

const tc_view tc_verdicts_view = {.json = write_json, .text = write_text, .csv = write_csv};
