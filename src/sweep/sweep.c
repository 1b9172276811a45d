/* The work goes in rounds of about a tenth of a second. A round is cut into chunks, which are dealt
 * to the ranks in turn, and which a rank's threads take as they come free. Meanwhile the calling
 * thread delivers the round before, and then joins in. */
#include "sweep/sweep.h"

#include <omp.h>
#include <stdatomic.h>

#include "base/number.h"
#include "sweep/fast/lanes.h"
#include "sweep/worker.h"

enum { CHUNKS_A_THREAD = 32, LONGEST_CHUNK = 1024, LONGEST_ROUND = 1 << 19, MOST_THREADS = 256 };
static const double ROUND_SECONDS = 0.1;
static const double MOST_GROWTH = 8; /* of a chunk, from one round to the next */

typedef struct work_round {
    long first, count; /* no cells: the sweep is over */
    long chunk, share; /* the cells of a chunk, and the chunks of a rank */
} work_round;

typedef struct team {
    const tc_sweep *sweep;
    tc_arena arena;
    int threads;
    tc_arena *arenas;
    tc_worker **workers;
    work_round now, before;
    tc_cell *cells, *finished; /* by rank: its chunks, and a cell that says if it went wrong */
    long delivered;
    atomic_long next_chunk;
    atomic_int status;
} team;

static long smaller(long a, long b)
{
    return a < b ? a : b;
}

static long cells_of_rank(work_round r)
{
    return r.chunk * r.share + 1;
}

static void report(team *t, tc_status status)
{
    atomic_compare_exchange_strong(&t->status, &(int){TC_OK}, (int)status);
}

static void deliver_finished(team *t)
{
    const tc_sweep *s = t->sweep;
    work_round r = t->before;
    int size = s->ranks->size;
    for (long k = 0; k * r.chunk < r.count && t->status == TC_OK; k++) {
        long count = smaller(r.chunk, r.count - k * r.chunk);
        tc_cell *cells = t->finished + k % size * cells_of_rank(r) + k / size * r.chunk;
        report(t, s->deliver(s->user, t->delivered, count, cells));
        t->delivered += count;
    }
    t->before.count = 0;
    if (t->status == TC_OK)
        report(t, s->pause(s->user, t->delivered));
}

static void take_chunks(team *t, int thread)
{
    const tc_sweep *s = t->sweep;
    work_round r = t->now;
    while (t->status == TC_OK) {
        if (thread == 0 && s->ranks->rank == 0)
            deliver_finished(t);
        long k = t->next_chunk++;
        long offset = (k * s->ranks->size + s->ranks->rank) * r.chunk;
        if (offset >= r.count)
            return;
        if (!t->workers[thread])
            t->workers[thread] = tc_worker_new(s->plan, &t->arenas[thread]);
        report(t, !t->workers[thread]
                      ? TC_NO_MEMORY
                      : tc_worker_run(t->workers[thread], r.first + offset,
                                      smaller(r.chunk, r.count - offset), t->cells + k * r.chunk));
    }
}

static void run_round(team *t)
{
    const tc_ranks *ranks = t->sweep->ranks;
    long length = cells_of_rank(t->now);
    t->next_chunk = 0;
#pragma omp parallel num_threads(t->threads)
    {
        locale_t previous = tc_locale_enter();
        take_chunks(t, omp_get_thread_num());
        tc_locale_leave(previous);
    }
    t->cells[length - 1].outcome = t->status != TC_OK;
    if (ranks->size > 1)
        ranks->transport->gather(t->cells, (int)(length * (long)sizeof(tc_cell)));
    for (int rank = 1; ranks->rank == 0 && rank < ranks->size; rank++)
        if (t->cells[(rank + 1) * length - 1].outcome)
            report(t, TC_NO_MEMORY);
    tc_cell *spare = t->finished;
    t->finished = t->cells;
    t->cells = spare;
    t->before = t->now;
}

static bool last_round_was_fast(const team *t)
{
    long count = t->before.chunk * t->before.share;
    for (long k = 0; k < count; k++)
        if (!t->finished[k].fast)
            return false;
    return count > 0;
}

/* The fast path takes as long to continue one equilibrium as TC_LANES of them. A chunk that left
 * lanes empty would save no time, and so would shrink again and again on a busy machine. */
static long next_chunk_length(const team *t, double seconds)
{
    long length = (long)((double)t->now.chunk * tc_min(MOST_GROWTH, ROUND_SECONDS / seconds));
    if (length >= TC_LANES)
        return length - length % TC_LANES;
    return last_round_was_fast(t) ? TC_LANES : length > 0 ? length : 1;
}

/* Rank 0 decides, from the time that the last round took. */
static bool choose_round(team *t, double seconds)
{
    const tc_ranks *ranks = t->sweep->ranks;
    work_round *r = &t->now;
    r->first += r->count;
    r->share = smaller(CHUNKS_A_THREAD * t->threads, LONGEST_ROUND / ranks->size);
    long longest = smaller(LONGEST_CHUNK, LONGEST_ROUND / (r->share * ranks->size));
    r->chunk = smaller(longest, next_chunk_length(t, seconds));
    r->count = smaller(r->chunk * r->share * ranks->size, t->sweep->plan->sets.count - r->first);
    if (t->status != TC_OK)
        r->count = 0;
    if (ranks->size > 1)
        ranks->transport->broadcast(r, sizeof *r);
    return r->count > 0;
}

tc_status tc_sweep_run(const tc_sweep *s, tc_status status)
{
    const tc_ranks *ranks = s->ranks;
    long left = s->plan->sets.count - s->first;
    team t = {.sweep = s,
              .threads = (int)smaller(smaller(s->threads, MOST_THREADS), left + (left == 0)),
              .now = {.first = s->first},
              .delivered = s->first};
    t.arenas = TC_NEW(&t.arena, tc_arena, t.threads);
    t.workers = TC_NEW(&t.arena, tc_worker *, t.threads);
    long room = ranks->size > 1
                    ? LONGEST_ROUND
                    : smaller(LONGEST_ROUND, t.threads * CHUNKS_A_THREAD * LONGEST_CHUNK);
    t.cells = TC_NEW(&t.arena, tc_cell, room + ranks->size);
    t.finished = TC_NEW(&t.arena, tc_cell, room + ranks->size);
    t.status = (int)(t.arena.failed ? TC_NO_MEMORY : status);
    bool ready = ranks->size > 1 ? ranks->transport->all_agree(t.status == TC_OK) : true;
    for (double seconds = 1; ready && choose_round(&t, seconds);) {
        double start = omp_get_wtime();
        run_round(&t);
        seconds = omp_get_wtime() - start;
    }
    if (!ready && ranks->rank == 0)
        report(&t, TC_NO_MEMORY); /* nothing else can go wrong on the others */
    if (ranks->rank == 0)
        deliver_finished(&t);
    for (int k = 0; t.arenas && k < t.threads; k++)
        tc_arena_release(&t.arenas[k]);
    tc_arena_release(&t.arena);
    return ranks->rank == 0 ? (tc_status)t.status : TC_OK;
}
