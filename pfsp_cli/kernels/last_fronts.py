"""On the plain problem, the front behind the last job for each of several insertions."""

import numpy as np

from pfsp_cli.problem import Ints, completion_times

REPLAY_CELLS = 1_000_000


def last_fronts(partial: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """The arguments are the fields of `Ties`; the result is (rows, machines)."""
    runs, run = np.unique(run, return_inverse=True)
    skipped = int(position.min())
    few_ties = 4 * len(run) < finish.shape[1] * len(runs)
    compute = _replay if few_ties else _through_cut_shops
    return compute(partial[runs, skipped:], run, position - skipped, finish)


def _replay(rest: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """The last job's completion times, by running the jobs behind each row's position.

    O(k m) a row, so it suits few ties. The jobs before the position get zero times, which delay
    nothing, and a made-up first job ends at `finish`.

    rest: (runs, k, machines); run, position: (rows,); finish, result: (rows, machines)
    """
    _, jobs, machines = rest.shape
    last = np.empty_like(finish)
    step = max(1, REPLAY_CELLS // (jobs * machines))
    for start in range(0, len(run), step):
        rows = slice(start, start + step)
        times = np.empty((machines, len(run[rows]), jobs + 1), rest.dtype).transpose(1, 2, 0)
        times[:, 0] = np.diff(finish[rows], prepend=0)
        behind = np.arange(jobs) >= position[rows, None]
        np.multiply(rest[run[rows]], behind[:, :, None], out=times[:, 1:])
        last[rows] = completion_times(times)[:, -1]
    return last


def _through_cut_shops(rest: Ints, run: Ints, position: Ints, finish: Ints) -> Ints:
    """As `_replay`, in O(k m^2) a run however many positions tie.

    The last completion on machine c is the makespan of the shop cut after c: the greatest
    finish[i] + tails_c[i] over i <= c. The tails of all cuts are computed together, from the back.
    """
    runs, jobs, machines = rest.shape
    times = np.zeros((machines, runs, jobs + 1), rest.dtype)
    times[:, :, 1:] = rest.transpose(2, 0, 1)[:, :, ::-1]
    load = times.cumsum(axis=2, dtype=rest.dtype)
    tails, last = np.zeros_like(times), np.zeros_like(finish.T, order="C")
    rows = run * (jobs + 1) + jobs - position
    for i in reversed(range(machines)):
        cuts = tails[i:]
        cuts += times[i] - load[i]
        np.maximum.accumulate(cuts, axis=2, out=cuts)
        cuts += load[i]
        at_rows = cuts.reshape(len(cuts), -1).take(rows, axis=1)
        np.maximum(last[i:], at_rows + finish[:, i], out=last[i:])
    return last.T
