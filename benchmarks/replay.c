/* The baseline for flow time: NEH in the order given, replaying the jobs behind each position. */
#include <stdlib.h>
#include <string.h>

static inline int max(int a, int b) { return a > b ? a : b; }

static int follow(int m, const int *free, const int *job, int *front) {
    int t = 0;
    for (int i = 0; i < m; i++) front[i] = t = max(t, free[i]) + job[i];
    return t;
}

/* p is n x m, row by row. sequence comes in as the order and goes out as the result. */
void neh_flowtime(int n, int m, const int *p, int *sequence) {
    int *head = malloc(m * sizeof *head), *front = malloc(m * sizeof *front);
    for (int k = 1; k < n; k++) {
        int job = sequence[k], place = 0;
        long best = 0, spent = 0;
        memset(head, 0, m * sizeof *head);
        for (int s = 0; s <= k; s++) {
            long sum = spent + follow(m, head, p + job * m, front);
            for (int r = s; r < k; r++) sum += follow(m, front, p + sequence[r] * m, front);
            if (s == 0 || sum < best) best = sum, place = s;
            spent += follow(m, head, p + sequence[s] * m, head);
        }
        memmove(sequence + place + 1, sequence + place, (k - place) * sizeof *sequence);
        sequence[place] = job;
    }
    free(head), free(front);
}
