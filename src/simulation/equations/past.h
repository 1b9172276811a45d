/* The recent past of a solution: a queue of polynomial pieces, one for each step. */
#ifndef TC_SIMULATION_INTEGRATOR_PAST_H
#define TC_SIMULATION_INTEGRATOR_PAST_H

#include "base/arena.h"
#include "base/scalar.h"

enum { TC_PIECE_TERMS = 5 };

/* Component i at the time start + u length is the sum of c[i][k] u^k. */
typedef struct tc_piece {
    double start, length;
    double c[][TC_PIECE_TERMS];
} tc_piece;

static inline double tc_quartic(const double c[TC_PIECE_TERMS], double u)
{
    return c[0] + u * c[1] + u * u * (c[2] + u * (c[3] + u * c[4]));
}

static inline double tc_piece_end(const tc_piece *piece)
{
    return piece->start + piece->length;
}

static inline double tc_piece_value(const tc_piece *piece, int component, double time)
{
    return tc_quartic(piece->c[component], (time - piece->start) / piece->length);
}

static inline double tc_quartic_slope(const double c[TC_PIECE_TERMS], double u)
{
    return c[1] + u * (2 * c[2] + u * (3 * c[3] + u * 4 * c[4]));
}

static inline double tc_piece_slope(const tc_piece *piece, int component, double time)
{
    return tc_quartic_slope(piece->c[component], (time - piece->start) / piece->length) /
           piece->length;
}

/* How far two quartics are apart, in the middle or at the end. */
static inline double tc_quartic_distance(const double *a, const double *b)
{
    return tc_max(fabs(tc_quartic(a, 0.5) - tc_quartic(b, 0.5)),
                  fabs(tc_quartic(a, 1) - tc_quartic(b, 1)));
}

/* A component of the solution, and the place where the equations take it from. */
typedef struct tc_lag_input {
    int component;
    double *place;
} tc_lag_input;

/* Replaces the values at the nodes by the coefficients of the polynomial through them. */
void tc_polynomial_through(int count, const double *nodes, double *c);

/* The same for a quartic, whose nodes in u are those of Gauss and Lobatto. */
extern const double tc_quartic_nodes[TC_PIECE_TERMS];

static inline void tc_quartic_through(double c[TC_PIECE_TERMS])
{
    tc_polynomial_through(TC_PIECE_TERMS, tc_quartic_nodes, c);
}

/* Rescales a quartic to the first `fraction` of its interval. */
void tc_quartic_cut(double c[TC_PIECE_TERMS], double fraction);

/* The least and greatest values of a function, and when it takes them. */
typedef struct tc_extent {
    double min, max, min_time, max_time;
} tc_extent;

static inline tc_extent tc_extent_empty(void)
{
    return (tc_extent){INFINITY, -INFINITY, NAN, NAN};
}

void tc_extent_include(tc_extent *extent, double time, double value);

/* Widens the extent by a component of the piece, between two times within it. */
void tc_piece_extent(const tc_piece *piece, int component, double from, double to,
                     tc_extent *extent);

/* When a component meets the level, given two times at which it is on opposite sides. */
double tc_piece_crossing(const tc_piece *piece, int component, double level, double from,
                         double to);

/* Starts as {.arena = arena, .width = components}. Pieces keep their numbers, first <= k < end,
 * while they are held; to forget the oldest, raise `first`. */
typedef struct tc_past {
    tc_arena *arena;
    int width;
    long first, end;
    long capacity; /* a power of two */
    char *ring;
} tc_past;

static inline size_t tc_piece_size(int width)
{
    return sizeof(tc_piece) + (size_t)width * sizeof(double[TC_PIECE_TERMS]);
}

static inline tc_piece *tc_past_piece(const tc_past *past, long number)
{
    return (tc_piece *)(past->ring + (number & (past->capacity - 1)) * tc_piece_size(past->width));
}

/* Makes room for piece number `end`, which joins the queue when `end` is raised. Other pieces may
 * move. NULL if memory is short. */
tc_piece *tc_past_new_piece(tc_past *past);

/* The earliest time that can be read. The history serves until a piece has been forgotten. */
static inline double tc_past_oldest(const tc_past *past)
{
    return past->first > 0 ? tc_past_piece(past, past->first)->start : -INFINITY;
}

/* Forgets the pieces that end before this time. */
void tc_past_forget(tc_past *past, double time);

/* The number of the piece that holds a time, or of the nearest, by a walk from `hint`. Pieces up to
 * number `last` count, which may be the trial piece. */
static inline long tc_past_find(const tc_past *past, double time, long hint, long last)
{
    long k = hint < past->first ? past->first : hint;
    k = k > last ? last : k;
    while (k > past->first && time < tc_past_piece(past, k)->start)
        k--;
    while (k < last && time >= tc_past_piece(past, k + 1)->start)
        k++;
    return k;
}

#endif
