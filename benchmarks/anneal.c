/* The baseline for order books: textbook simulated annealing on total tardiness, in scalar C.
 *
 * A move swaps two jobs, or takes a job or its whole batch to another place. It is evaluated from
 * its first changed position, and given up once it costs more than Metropolis's rule would accept.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
    long jobs, machines, families;
    const long *times, *due, *family, *setups; /* The setups are (machine, before, after). */
} Book;

/* Row k of `fronts` has the machines' times behind the first k jobs, and then their tardiness. */
static long schedule(const Book *book, const long *sequence, long from, long *fronts, double limit) {
    long m = book->machines, f = book->families;
    for (long k = from; k < book->jobs; k++) {
        long job = sequence[k], end = 0, *old = fronts + k * (m + 1), *new = old + m + 1;
        long pair = k ? book->family[sequence[k - 1]] * f + book->family[job] : 0;
        for (long i = 0; i < m; i++) {
            long ready = old[i] + (k ? book->setups[i * f * f + pair] : 0);
            new[i] = end = (end > ready ? end : ready) + book->times[job * m + i];
        }
        new[m] = old[m] + (end > book->due[job] ? end - book->due[job] : 0);
        if (new[m] > limit) return -1;
    }
    return fronts[book->jobs * (m + 1) + m];
}

/* Write a neighbour of `old` into `new`, which equals it. Return the first changed position. */
static long move(const Book *book, const long *old, long *new) {
    long n = book->jobs, distance = (long)pow(n, drand48());
    long low = lrand48() % (n - distance), high = low + distance, kind = lrand48() % 5, size = 1;
    if (kind == 0) {
        new[low] = old[high], new[high] = old[low];
        return low;
    }
    long from = kind % 2 ? low : high, step = kind % 2 ? 1 : -1;
    if (kind > 2)
        while (size < distance && book->family[old[from + step * size]] == book->family[old[from]])
            size++;
    long shift = step > 0 ? size : distance + 1 - size;
    for (long k = 0; k <= distance; k++) new[low + k] = old[low + (k + shift) % (distance + 1)];
    return low;
}

/* Improve `best` in place for so many seconds. The temperatures are in ticks of tardiness. */
void anneal(const Book *book, long *best, double seconds, double hot, double cold) {
    long n = book->jobs, width = book->machines + 1, bytes = n * sizeof(long);
    long *current = malloc(bytes), *trial = malloc(bytes);
    long *fronts = calloc((n + 1) * width, sizeof(long));
    long *trial_fronts = calloc((n + 1) * width, sizeof(long));
    memcpy(current, best, bytes);
    long cost = schedule(book, current, 0, fronts, INFINITY), least = cost;
    double temperature = hot;
    clock_t began = clock();
    srand48(1);
    for (long tried = 0; least > 0; tried++) {
        if (tried % 1000 == 0) {
            double spent = (double)(clock() - began) / CLOCKS_PER_SEC / seconds;
            if (spent >= 1) break;
            temperature = hot * pow(cold / hot, spent);
        }
        memcpy(trial, current, bytes);
        long from = move(book, current, trial);
        memcpy(trial_fronts + from * width, fronts + from * width, width * sizeof(long));
        long found = schedule(book, trial, from, trial_fronts, cost - temperature * log(drand48()));
        if (found < 0) continue;
        cost = found;
        memcpy(current, trial, bytes);
        memcpy(fronts + from * width, trial_fronts + from * width, (n + 1 - from) * width * sizeof(long));
        if (cost < least) least = cost, memcpy(best, current, bytes);
    }
    free(current), free(trial), free(fronts), free(trial_fronts);
}
