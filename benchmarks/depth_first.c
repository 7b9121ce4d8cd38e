/* The baseline for EXACT: the same branch and bound, one child at a time. */
#include <string.h>

enum { JOBS = 64, MACHINES = 32 };

/* By side: when its jobs leave each machine, and the unplaced work plus the other side's end. */
typedef struct { int ends[2][MACHINES], rest[2][MACHINES]; } Node;

static int m, upper, p[2][JOBS][MACHINES];

static inline int max(int a, int b) { return a > b ? a : b; }

static int bound(const Node *node, int side, int job) {
    int t = 0, most = 0;
    for (int i = 0; i < m; i++) {
        t = max(t, node->ends[side][i]);
        most = max(most, t + node->rest[side][i]);
        t += p[side][job][i];
    }
    return most < upper ? most : upper;
}

static void extend(const Node *parent, int side, int job, Node *child) {
    for (int i = 0, t = 0; i < m; i++) {
        int free = parent->ends[side][i], begin = max(t, free);
        child->ends[side][i] = t = begin + p[side][job][i];
        child->rest[side][i] = parent->rest[side][i] - p[side][job][i];
        child->ends[!side][i] = parent->ends[!side][i];
        child->rest[!side][m - 1 - i] = parent->rest[!side][m - 1 - i] + begin - free;
    }
}

static long visit(const Node *node, const int *jobs, int left) {
    int bounds[2][JOBS], alive[2] = {0, 0}, sums[2] = {0, 0}, others[JOBS];
    for (int side = 0; side < 2; side++) {
        for (int k = 0; k < left; k++) {
            sums[side] += bounds[side][k] = bound(node, side, jobs[k]);
            alive[side] += bounds[side][k] < upper;
        }
        if (!alive[side]) return 1;
    }
    int side = alive[0] == alive[1] ? sums[1] > sums[0] : alive[1] < alive[0];
    long nodes = 1;
    for (int k = 0; k < left; k++) {
        if (bounds[side][k] == upper) continue;
        Node child;
        extend(node, side, jobs[k], &child);
        memcpy(others, jobs, left * sizeof *jobs);
        others[k] = jobs[left - 1];
        nodes += visit(&child, others, left - 1);
    }
    return nodes;
}

/* times is n x m, row by row. Gives the number of nodes that prove the optimum. */
long prove(int n, int machines, const int *times, int optimum) {
    int jobs[JOBS];
    Node root = {0};
    m = machines, upper = optimum;
    for (int side = 0; side < 2; side++)
        for (int j = 0; j < n; j++)
            for (int i = 0, head = 0; i < m; head += p[side][j][i++]) {
                root.rest[side][i] += p[side][j][i] = times[j * m + (side ? m - 1 - i : i)];
                if (j == 0 || head < root.ends[side][i]) root.ends[side][i] = head;
            }
    for (int side = 0; side < 2; side++)
        for (int i = 0; i < m; i++) root.rest[side][i] += root.ends[!side][m - 1 - i];
    for (int j = 0; j < n; j++) jobs[j] = j;
    return visit(&root, jobs, n);
}
