/* Entries that are always equal form a class, and the matrices are sums of (value) x (the class's
 * pattern of zeros and ones). One orthogonal basis makes all the patterns block diagonal, whatever
 * the values and the units of the states.
 *
 * An eigenvector of a random symmetric member of the algebra that the patterns generate lies in a
 * least invariant subspace. Applying the patterns to it
 * again and again spans that subspace, and gives the same matrices in each copy of it. */
#include "sweep/fast/symmetry.h"

#include "base/dense.h"
#include "base/random.h"

static const double EQUAL = 1e-12;        /* a relative difference between entries of one class */
static const double NEW_DIRECTION = 1e-6; /* what is left of an image that enlarges a subspace */
static const double ROUNDING = 1e-12;     /* of an entry of a pattern, in the new basis */

typedef struct splitter {
    tc_block whole;
    int n;
    tc_arena *arena;
    int *leaders;      /* for each entry, the first of its class */
    int *next;         /* and the next, or -1 */
    uint64_t *colours; /* states that a symmetry can exchange have the same */
    double *basis;     /* by columns */
    int columns;
    int *starts; /* the first column of each block, and one more */
    int blocks;
} splitter;

static uint64_t hash(uint64_t key)
{
    return (uint64_t)tc_random_uniform(&(tc_random){key}, 0, 0x1p53);
}

static bool are_equal(double a, double b)
{
    return fabs(a - b) <= EQUAL * fabs(a);
}

/* Equal entries are of one class if they also join states of the same colours. */
static void find_classes(splitter *s, const double *first, const double *second)
{
    const tc_entry *list = s->whole.entry_list;
    for (int e = 0; e < s->whole.entries; e++) {
        s->leaders[e] = e;
        s->next[e] = -1;
        for (int k = e - 1; k >= 0 && list[k].term == list[e].term && s->leaders[e] == e; k--) {
            if (are_equal(first[e], first[k]) && are_equal(second[e], second[k]) &&
                (list[e].row == list[e].column) == (list[k].row == list[k].column) &&
                s->colours[list[e].row] == s->colours[list[k].row] &&
                s->colours[list[e].column] == s->colours[list[k].column]) {
                s->leaders[e] = s->leaders[k];
                s->next[k] = e;
            }
        }
    }
}

/* Colour refinement: a state's new colour sums up its links, with the colours at their far ends.
 * Returns whether any two states are left with the same. */
static bool find_colours(splitter *s, uint64_t *sums)
{
    for (int round = 0; round < s->n; round++) {
        for (int e = 0; e < s->whole.entries; e++) {
            tc_entry at = s->whole.entry_list[e];
            sums[at.row] += hash(hash(2 * (uint64_t)s->leaders[e]) + s->colours[at.column]);
            sums[at.column] += hash(hash(2 * (uint64_t)s->leaders[e] + 1) + s->colours[at.row]);
        }
        memcpy(s->colours, sums, (size_t)s->n * sizeof *sums);
    }
    for (int i = 0; i < s->n; i++)
        for (int j = 0; j < i; j++)
            if (s->colours[i] == s->colours[j])
                return true;
    return false;
}

/* A sum of the patterns with random weights; NULL if memory is short. */
static double *random_matrix(const splitter *s, tc_random *random)
{
    double *a = TC_NEW(s->arena, double, (s->n * s->n));
    for (int leader = 0; a && leader < s->whole.entries; leader++) {
        if (s->leaders[leader] != leader)
            continue;
        double weight = tc_random_uniform(random, 0.3, 1);
        for (int e = leader; e >= 0; e = s->next[e])
            a[s->whole.entry_list[e].row + s->n * s->whole.entry_list[e].column] += weight;
    }
    return a;
}

/* A + A^T + B^T B, between states of one colour. Its eigenvectors then keep to one colour each, so
 * that the blocks are as sparse as the model. NULL on failure. */
static double *find_eigenvectors(const splitter *s, tc_random *random)
{
    int n = s->n;
    const double *a = random_matrix(s, random);
    const double *b = random_matrix(s, random);
    double *sum = TC_NEW(s->arena, double, (n * n));
    if (s->arena->failed)
        return NULL;
    for (int j = 0; j < n; j++) {
        for (int i = 0; i < n; i++)
            if (s->colours[i] == s->colours[j])
                sum[i + n * j] =
                    a[i + n * j] + a[j + n * i] + tc_vector_dot(n, b + n * i, b + n * j) / n;
        sum[j + n * j] += tc_random_uniform(&(tc_random){s->colours[j]}, 0, 1);
    }
    tc_dense_work work = {.arena = s->arena};
    return tc_symmetric_eigenvectors(&work, n, sum) == TC_OK ? sum : NULL;
}

static double *column_of(const splitter *s, int k)
{
    return s->basis + s->n * k;
}

/* Keeps the next column if more than `least` of it is orthogonal to the others. */
static void add_column(splitter *s, double least)
{
    double *v = column_of(s, s->columns);
    double length = sqrt(tc_vector_dot(s->n, v, v));
    for (int pass = 0; pass < 2 && length > least; pass++) {
        for (int k = 0; k < s->columns; k++) {
            double share = tc_vector_dot(s->n, column_of(s, k), v);
            for (int i = 0; i < s->n; i++)
                v[i] -= share * column_of(s, k)[i];
        }
        length = sqrt(tc_vector_dot(s->n, v, v));
    }
    for (int i = 0; length > least && i < s->n; i++)
        v[i] /= length;
    s->columns += length > least;
}

/* The image of x under the pattern of a class, or under its transpose. */
static void apply_class(const splitter *s, int leader, bool transposed, const double *x, double *y)
{
    tc_vector_zero(s->n, y);
    for (int e = leader; e >= 0; e = s->next[e]) {
        tc_entry at = s->whole.entry_list[e];
        y[transposed ? at.column : at.row] += x[transposed ? at.row : at.column];
    }
}

/* Adds the least invariant subspace that holds the last column. */
static void span_block(splitter *s)
{
    for (int k = s->columns - 1; k < s->columns; k++) {
        for (int e = 0; e < 2 * s->whole.entries && s->columns < s->n; e++) {
            if (s->leaders[e / 2] != e / 2)
                continue;
            apply_class(s, e / 2, e % 2, column_of(s, k), column_of(s, s->columns));
            add_column(s, NEW_DIRECTION);
        }
    }
}

/* An eigenvector that is partly in the blocks so far leaves another of the same eigenvalue. While
 * that eigenspace is not used up, one of its vectors leaves a length of at least 1 / sqrt(n). */
static void find_basis(splitter *s, const double *eigenvectors)
{
    for (int k = 0; k < s->n && s->columns < s->n; k++) {
        int before = s->columns;
        tc_vector_copy(s->n, eigenvectors + s->n * k, column_of(s, before));
        add_column(s, 0.5 / sqrt(s->n));
        if (s->columns == before)
            continue;
        span_block(s);
        s->starts[++s->blocks] = s->columns;
    }
}

/* The matrix in the new basis; NULL if memory is short. */
static double *transformed(const splitter *s, const double *a)
{
    int n = s->n;
    double *result = TC_NEW(s->arena, double, (n * n));
    double *row = TC_NEW(s->arena, double, n);
    for (int i = 0; !s->arena->failed && i < n; i++) {
        for (int j = 0; j < n; j++)
            row[j] = tc_vector_dot(n, column_of(s, i), a + n * j);
        for (int j = 0; j < n; j++)
            result[i + n * j] = tc_vector_dot(n, row, column_of(s, j));
    }
    return s->arena->failed ? NULL : result;
}

static bool is_block_diagonal(const splitter *s, const double *a)
{
    for (int b = 0; b < s->blocks; b++)
        for (int j = s->starts[b]; j < s->starts[b + 1]; j++)
            for (int i = s->starts[b + 1]; i < s->n; i++)
                if (!(fabs(a[i + s->n * j]) + fabs(a[j + s->n * i]) < ROUNDING))
                    return false;
    return true;
}

static bool is_copy(const splitter *s, const double *a, int block, int other)
{
    int size = s->starts[block + 1] - s->starts[block];
    const double *x = a + s->starts[block] * (s->n + 1);
    const double *y = a + s->starts[other] * (s->n + 1);
    bool same = size == s->starts[other + 1] - s->starts[other];
    for (int j = 0; same && j < size; j++)
        for (int i = 0; i < size; i++)
            same &= fabs(x[i + s->n * j] - y[i + s->n * j]) < ROUNDING;
    return same;
}

/* The entry of one term's matrix between two columns of the basis. */
static int entry_between(const splitter *s, int term, const double *left, const double *right,
                         tc_graph *graph)
{
    int sum = TC_ZERO;
    for (int leader = 0; leader < s->whole.entries; leader++) {
        if (s->leaders[leader] != leader || s->whole.entry_list[leader].term != term)
            continue;
        double weight = 0;
        for (int e = leader; e >= 0; e = s->next[e])
            weight += left[s->whole.entry_list[e].row] * right[s->whole.entry_list[e].column];
        if (fabs(weight) < ROUNDING)
            continue;
        int part = tc_graph_binary(graph, TC_OP_MULTIPLY, tc_graph_exact(graph, weight),
                                   s->whole.nodes[leader]);
        sum = tc_graph_binary(graph, TC_OP_ADD, sum, part);
    }
    return sum;
}

static tc_block make_block(const splitter *s, int number, tc_graph *graph)
{
    int start = s->starts[number];
    int size = s->starts[number + 1] - start;
    int most = size * size * (s->whole.entry_list[s->whole.entries - 1].term + 1);
    tc_entry *list = TC_NEW(s->arena, tc_entry, most);
    int *nodes = TC_NEW(s->arena, int, most);
    int count = 0;
    for (int k = 0; !s->arena->failed && k < most; k++) {
        tc_entry at = {.row = k % size, .column = k / size % size, .term = k / size / size};
        list[count] = at;
        nodes[count] = entry_between(s, at.term, column_of(s, start + at.row),
                                     column_of(s, start + at.column), graph);
        count += nodes[count] != TC_ZERO;
    }
    return (tc_block){size, 1, count, list, nodes};
}

/* `test` is a random sum of the patterns, in the new basis. */
static tc_splitting collect(const splitter *s, const double *test, tc_graph *graph)
{
    tc_block *list = TC_NEW(s->arena, tc_block, s->blocks);
    int *originals = TC_NEW(s->arena, int, s->blocks);
    int *differences = TC_NEW(s->arena, int, s->whole.entries);
    tc_splitting result = {.block_list = list, .differences = differences};
    if (s->arena->failed)
        return result;
    for (int b = 0; b < s->blocks; b++) {
        int k = 0;
        while (k < result.blocks && !is_copy(s, test, b, originals[k]))
            k++;
        if (k < result.blocks) {
            list[k].copies++;
        } else {
            originals[k] = b;
            list[result.blocks++] = make_block(s, b, graph);
        }
    }
    const int *nodes = s->whole.nodes;
    for (int e = 0; e < s->whole.entries; e++)
        if (nodes[e] != nodes[s->leaders[e]])
            differences[result.conditions++] =
                tc_graph_binary(graph, TC_OP_SUBTRACT, nodes[e], nodes[s->leaders[e]]);
    return result;
}

tc_splitting tc_symmetry_split(tc_block whole, const double *first, const double *second,
                               tc_graph *graph)
{
    const tc_splitting none = {0};
    int n = whole.states;
    tc_random random = {0};
    tc_arena *arena = graph->arena;
    uint64_t *sums = TC_NEW(arena, uint64_t, n);
    splitter s = {.whole = whole,
                  .n = n,
                  .arena = arena,
                  .leaders = TC_NEW(arena, int, whole.entries),
                  .next = TC_NEW(arena, int, whole.entries),
                  .colours = TC_NEW(arena, uint64_t, n),
                  .basis = TC_NEW(arena, double, (n * n)),
                  .starts = TC_NEW(arena, int, n + 1)};
    if (arena->failed || whole.entries == 0)
        return none;
    find_classes(&s, first, second);
    if (!find_colours(&s, sums))
        return none;
    find_classes(&s, first, second);
    const double *eigenvectors = find_eigenvectors(&s, &random);
    if (!eigenvectors)
        return none;
    find_basis(&s, eigenvectors);
    const double *test = transformed(&s, random_matrix(&s, &random));
    bool splits = test && s.blocks > 1 && s.columns == n && is_block_diagonal(&s, test);
    return splits ? collect(&s, test, graph) : none;
}
