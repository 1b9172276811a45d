/* The faces into which line segments cut the unit square. */
#ifndef TC_CONTINUATION_CHART_ARRANGEMENT_H
#define TC_CONTINUATION_CHART_ARRANGEMENT_H

#include "base/arena.h"

typedef struct tc_place {
    double x, y;
} tc_place;

typedef struct tc_segment {
    tc_place from, to;
    double error; /* how far the curve that it stands for may be from it */
    int above;    /* the last trapezoid that stood on it, or -1 */
} tc_segment;

/* A part of a face, between two segments. Its sides are all but vertical. */
typedef struct tc_trapezoid {
    double x[2], low[2], high[2]; /* at its left side and its right */
    double error;                 /* the lesser of those of the two segments */
    int top;                      /* the segment */
    int face;
    int next;       /* the trapezoid that shares all of its right side, or -1 */
    bool continues; /* it is the next of another */
} tc_trapezoid;

/* Starts as {.arena = ...}. */
typedef struct tc_arrangement {
    tc_arena *arena;
    tc_segment *segments;
    int segment_count, segment_capacity;
    tc_trapezoid *trapezoids;
    int count, capacity;
    int faces;
} tc_arrangement;

/* A lack of memory shows in the arena. */
void tc_arrangement_add(tc_arrangement *arrangement, tc_place from, tc_place to, double error);

/* Adds the edges of the square, and finds the faces. Some may be slivers, or lie outside it. */
tc_status tc_arrangement_build(tc_arrangement *arrangement);

/* The face of a place in the square, or -1 if it lies on a segment. */
int tc_arrangement_face(const tc_arrangement *arrangement, tc_place place);

/* The least distance to a segment, less that segment's error. Negative outside the square. */
double tc_arrangement_clearance(const tc_arrangement *arrangement, tc_place place);

tc_place tc_trapezoid_centre(const tc_trapezoid *trapezoid);

#endif
