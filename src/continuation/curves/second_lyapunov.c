/* On the centre manifold x(t) = sum h[j][k] z^j conj(z)^k. Differentiation along the normal form
 * acts on the coefficients as lambda + R, where lambda = i (j - k) omega and
 *
 *     (R h)[j][k] = ((j-1) c1 + (k-1) conj c1) h[j-1][k-1] + (the same with c2 and j-2, k-2).
 *
 * A delay d acts as exp(-d (lambda + R)), and R^3 = 0 up to fifth order. So, with N the nonlinear
 * terms that lower orders make,
 *
 *     Delta(lambda) h + Delta'(lambda) R h + Delta''(lambda) R^2 h / 2 = N.
 *
 * Where lambda = i omega this gives the next c, which enters R h as c q.
 *
 * hopf/normal_form.c finds c1 alone, for any operator and far more cheaply, from its closed
 * formula. The test both_expansions_give_the_same_c1 holds the two together. */
#include "continuation/curves/curves.h"
#include "model/expression/derive.h"

enum { ORDER = 5, MOST_J = 4, MOST_K = 3, POWERS = 3 };

/* What stands in for a zero pivot, over omega. Only a resonance makes one. */
static const double TINY_PIVOT = 1e-30;

typedef struct coefficient {
    tc_complex *r[POWERS]; /* h, R h and R^2 h */
    tc_complex *arguments; /* of f */
} coefficient;

typedef struct expansion {
    const tc_model *model;
    const tc_linearization *system;
    double omega;
    tc_tape forms[ORDER + 1];
    coefficient at[MOST_J][MOST_K];
    tc_complex c[2];
    int held; /* the largest entry of q */
    tc_complex *inputs, *registers, *right, *matrix, *column;
    double *sizes;
    int *pivots;
} expansion;

static tc_complex *block_of(expansion *x, int direction)
{
    return x->inputs + direction * x->model->block + x->model->first_argument;
}

/* Adds D^r f / r! over every way of writing (j, k) as an ordered sum of r >= 2 parts. The first
 * `chosen` parts are in their blocks already. */
static void add_forms(expansion *x, int j, int k, int chosen, double factorial)
{
    if (j + k == 0) {
        const tc_tape *form = &x->forms[chosen];
        tc_tape_run_complex(form, x->inputs, NULL, x->registers, x->sizes);
        for (int i = 0; i < x->model->states; i++)
            x->right[i] += x->registers[form->outputs[i]] / factorial;
        return;
    }
    for (int a = 0; a <= j; a++) {
        for (int b = a == 0; b <= k; b++) {
            if (chosen == 0 && a == j && b == k)
                continue;
            memcpy(block_of(x, chosen + 1), x->at[a][b].arguments,
                   (size_t)x->model->arguments * sizeof(tc_complex));
            add_forms(x, j - a, k - b, chosen + 1, factorial * (chosen + 1));
        }
    }
}

static tc_complex lag(const expansion *x, int j, int k, int term)
{
    return tc_exp(tc_complex_of(0, (k - j) * x->omega * tc_discrete_delays(x->system)[term]));
}

/* R h and R^2 h, from the c that are known. */
static void differentiate(expansion *x, int j, int k)
{
    for (int power = 1; power < POWERS; power++) {
        for (int i = 0; i < x->model->states; i++) {
            tc_complex sum = 0;
            for (int m = 1; m <= j && m <= k; m++)
                sum += ((j - m) * x->c[m - 1] + (k - m) * conj(x->c[m - 1])) *
                       x->at[j - m][k - m].r[power - 1][i];
            x->at[j][k].r[power][i] = sum;
        }
    }
}

static void find_arguments(expansion *x, int j, int k)
{
    coefficient *h = &x->at[j][k];
    for (int a = 0; a < x->model->arguments; a++) {
        tc_argument argument = x->model->argument_list[a];
        double d = tc_discrete_delays(x->system)[argument.term];
        int i = argument.state;
        h->arguments[a] =
            lag(x, j, k, argument.term) * (h->r[0][i] - d * h->r[1][i] + d * d / 2 * h->r[2][i]);
    }
}

/* Fills in Delta, and moves the known terms to the right. At resonance the held entry of h is
 * zero, and c takes its place among the unknowns. */
static void assemble(expansion *x, int j, int k)
{
    const tc_model *model = x->model;
    const coefficient *h = &x->at[j][k];
    const tc_complex *q = x->at[1][0].r[0];
    int n = model->states;
    memset(x->matrix, 0, (size_t)n * (size_t)n * sizeof *x->matrix);
    for (int i = 0; i < n; i++) {
        x->matrix[i + n * i] = tc_complex_of(0, (j - k) * x->omega);
        x->right[i] -= h->r[1][i];
        x->column[i] = q[i];
    }
    for (int e = 0; e < model->entries; e++) {
        tc_entry at = model->entry_list[e];
        double d = tc_discrete_delays(x->system)[at.term];
        tc_complex m = x->system->values[e] * lag(x, j, k, at.term);
        x->matrix[at.row + n * at.column] -= m;
        x->right[at.row] -= m * d * (h->r[1][at.column] - d / 2 * h->r[2][at.column]);
        x->column[at.row] += m * d * q[at.column];
    }
    if (j == k + 1)
        memcpy(x->matrix + n * x->held, x->column, (size_t)n * sizeof *x->column);
}

static void solve(expansion *x, int j, int k)
{
    int n = x->model->states;
    tc_complex *h = x->at[j][k].r[0];
    memset(x->right, 0, (size_t)n * sizeof *x->right);
    add_forms(x, j, k, 0, 1);
    differentiate(x, j, k);
    assemble(x, j, k);
    tc_complex_invert(n, x->matrix, TINY_PIVOT * x->omega, x->pivots, x->column);
    for (int i = 0; i < n; i++)
        for (int m = 0; m < n; m++)
            h[i] += x->matrix[i + n * m] * x->right[m];
    if (j == k + 1) {
        x->c[k - 1] = h[x->held];
        h[x->held] = 0;
    }
}

static void expand(expansion *x, const tc_complex *q)
{
    int n = x->model->states;
    for (int order = 1; order <= ORDER; order++) {
        for (int k = 0, j = order; k < MOST_K && j >= 0; k++, j--) {
            if (j >= MOST_J)
                continue;
            if (j < k)
                for (int i = 0; i < n; i++)
                    x->at[j][k].r[0][i] = conj(x->at[k][j].r[0][i]);
            else if (order == 1)
                memcpy(x->at[1][0].r[0], q, (size_t)n * sizeof *q);
            else
                solve(x, j, k);
            differentiate(x, j, k);
            find_arguments(x, j, k);
        }
    }
}

static tc_status allocate(expansion *x, tc_arena *arena)
{
    const tc_model *model = x->model;
    int n = model->states;
    int longest = model->longest_tape;
    x->forms[2] = model->second;
    x->forms[3] = model->third;
    for (int r = 4; r <= ORDER; r++) {
        TC_TRY(tc_tape_differentiate(&x->forms[r], &x->forms[r - 1], TC_USES_STATE,
                                     r * model->block, arena));
        longest = x->forms[r].length > longest ? x->forms[r].length : longest;
    }
    for (int j = 0; j < MOST_J; j++) {
        for (int k = 0; k < MOST_K; k++) {
            for (int power = 0; power < POWERS; power++)
                x->at[j][k].r[power] = TC_NEW(arena, tc_complex, n);
            x->at[j][k].arguments = TC_NEW(arena, tc_complex, model->arguments);
        }
    }
    x->inputs = TC_NEW(arena, tc_complex, (ORDER + 1) * model->block);
    x->registers = TC_NEW(arena, tc_complex, longest);
    x->sizes = TC_NEW(arena, double, longest);
    x->right = TC_NEW(arena, tc_complex, n);
    x->column = TC_NEW(arena, tc_complex, n);
    x->matrix = TC_NEW(arena, tc_complex, n * n);
    x->pivots = TC_NEW(arena, int, n);
    return tc_arena_status(arena);
}

tc_status tc_normal_form_fifth_order(const tc_normal_work *work, double omega, tc_complex c[2])
{
    assert(work->solver->model->discrete && omega > 0);
    tc_arena arena = {0};
    const double *scale = work->solver->spectrum->delta->scale;
    expansion x = {.model = work->solver->model, .system = work->solver->system, .omega = omega};
    tc_status status = allocate(&x, &arena);
    if (status == TC_OK) {
        memcpy(x.inputs, work->inputs, (size_t)x.model->block * sizeof *x.inputs);
        for (int i = 0; i < x.model->states; i++)
            if (cabs(work->q[i]) / scale[i] > cabs(work->q[x.held]) / scale[x.held])
                x.held = i;
        expand(&x, work->q);
        c[0] = x.c[0];
        c[1] = x.c[1];
    }
    tc_arena_release(&arena);
    return status;
}
