/* The baseline: the steps of IG_FF in plain scalar C, with Taillard's acceleration. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { REMOVED = 4 };
static int n, m, *heads, *tails;
static const int *p;

static inline int max(int a, int b) { return a > b ? a : b; }

/* The tie-breaker ff: how much later the next job ends if the job goes to this place. */
static int delay(const int *sequence, int size, int job, int place) {
    int is_last = place == size, sum = 0;
    for (int i = 0, end = 0, next_end = 0; i < m; i++) {
        end = max(end, heads[place * m + i]) + p[job * m + i];
        next_end = max(next_end, end) + (is_last ? 0 : p[sequence[place] * m + i]);
        if (i) sum += next_end - heads[(place + !is_last) * m + i];
    }
    return sum;
}

/* Returns the least makespan with the job among the first `size` jobs, and sets its place. */
static int best_place(const int *sequence, int size, int job, int *place) {
    for (int s = 0; s < size; s++)
        for (int i = 0, t = 0; i < m; i++)
            heads[(s + 1) * m + i] = t = max(t, heads[s * m + i]) + p[sequence[s] * m + i];
    memset(tails + size * m, 0, m * sizeof *tails);
    for (int s = size - 1; s >= 0; s--)
        for (int i = m - 1, t = 0; i >= 0; i--)
            tails[s * m + i] = t = max(t, tails[(s + 1) * m + i]) + p[sequence[s] * m + i];
    int best = 0;
    for (int s = 0; s <= size; s++) {
        int makespan = 0;
        for (int i = 0, t = 0; i < m; i++) {
            t = max(t, heads[s * m + i]) + p[job * m + i];
            makespan = max(makespan, t + tails[s * m + i]);
        }
        int wins_tie = s && makespan == best
            && delay(sequence, size, job, s) < delay(sequence, size, job, *place);
        if (s == 0 || makespan < best || wins_tie) best = makespan, *place = s;
    }
    return best;
}

static int take(int *sequence, int size, int place) {
    int job = sequence[place];
    memmove(sequence + place, sequence + place + 1, (size - 1 - place) * sizeof *sequence);
    return job;
}

static void put(int *sequence, int size, int place, int job) {
    memmove(sequence + place + 1, sequence + place, (size - place) * sizeof *sequence);
    sequence[place] = job;
}

/* Moves each job in a random order, until a whole pass gains nothing. Returns the makespan. */
static int descend(int *sequence, int makespan) {
    int order[n];
    for (int before = makespan + 1; makespan < before;) {
        before = makespan;
        for (int k = 0; k < n; k++) put(order, k, rand() % (k + 1), k);
        for (int k = 0; k < n; k++) {
            int old = 0, place;
            while (sequence[old] != order[k]) old++;
            int job = take(sequence, n, old), found = best_place(sequence, n - 1, job, &place);
            put(sequence, n - 1, found < makespan ? place : old, job);
            if (found < makespan) makespan = found;
        }
    }
    return makespan;
}

/* `times` is jobs x machines, and `current` has the jobs, the longest first. Returns the best. */
int ig_ff(int jobs, int machines, const int *times, int *current, int iterations) {
    n = jobs, m = machines, p = times;
    heads = calloc((size_t)(n + 1) * m, sizeof *heads);
    tails = calloc((size_t)(n + 1) * m, sizeof *tails);
    double temperature = 0;
    for (int k = 0; k < n * m; k++) temperature += 0.04 * p[k] / (n * m);
    int value = 0, place, trial[n], out[REMOVED];
    for (int k = 0; k < n; k++) {
        int job = current[k];
        value = best_place(current, k, job, &place);
        put(current, k, place, job);
    }
    int best = value = descend(current, value);
    while (iterations--) {
        memcpy(trial, current, sizeof trial);
        for (int k = 0; k < REMOVED; k++) out[k] = take(trial, n - k, rand() % (n - k));
        int cost = 0;
        for (int k = 0; k < REMOVED; k++) {
            cost = best_place(trial, n - REMOVED + k, out[k], &place);
            put(trial, n - REMOVED + k, place, out[k]);
        }
        cost = descend(trial, cost);
        if (cost < best) best = cost;
        if (cost <= value || rand() < RAND_MAX * exp((value - cost) / temperature))
            value = cost, memcpy(current, trial, sizeof trial);
    }
    free(heads), free(tails);
    return best;
}
