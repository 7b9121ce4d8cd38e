/* The baseline: textbook NEH with Taillard's acceleration. LPT order, first best position. */
#include <stdlib.h>
#include <string.h>

static inline int max(int a, int b) { return a > b ? a : b; }

typedef struct { int job, total; } Entry;

static int longest_first(const void *a, const void *b) {
    const Entry *x = a, *y = b;
    return x->total != y->total ? y->total - x->total : x->job - y->job;
}

/* p is n x m, row by row. Fills sequence and returns its makespan. */
int neh(int n, int m, const int *p, int *sequence) {
    Entry *order = calloc(n, sizeof *order);
    int *heads = calloc((size_t)(n + 1) * m, sizeof *heads);
    int *tails = calloc((size_t)(n + 1) * m, sizeof *tails);
    for (int j = 0; j < n; j++) {
        order[j].job = j;
        for (int i = 0; i < m; i++) order[j].total += p[j * m + i];
    }
    qsort(order, n, sizeof *order, longest_first);

    int best = 0;
    for (int k = 0; k < n; k++) {
        for (int s = 0; s < k; s++)
            for (int i = 0, t = 0; i < m; i++)
                heads[(s + 1) * m + i] = t = max(t, heads[s * m + i]) + p[sequence[s] * m + i];
        memset(tails + k * m, 0, m * sizeof *tails);
        for (int s = k - 1; s >= 0; s--)
            for (int i = m - 1, t = 0; i >= 0; i--)
                tails[s * m + i] = t = max(t, tails[(s + 1) * m + i]) + p[sequence[s] * m + i];

        int job = order[k].job, place = 0;
        for (int s = 0; s <= k; s++) {
            int makespan = 0;
            for (int i = 0, t = 0; i < m; i++) {
                t = max(t, heads[s * m + i]) + p[job * m + i];
                makespan = max(makespan, t + tails[s * m + i]);
            }
            if (s == 0 || makespan < best) best = makespan, place = s;
        }
        memmove(sequence + place + 1, sequence + place, (k - place) * sizeof *sequence);
        sequence[place] = job;
    }
    free(order), free(heads), free(tails);
    return best;
}
