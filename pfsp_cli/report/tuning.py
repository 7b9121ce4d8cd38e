"""The effect of each parameter for which an entry lists several values."""

from collections import defaultdict
from typing import NamedTuple

import pandas as pd

from pfsp_cli.report.results import Results
from pfsp_cli.toolkit.parameters import parse_value


class Effect(NamedTuple):
    """What one parameter of one entry does.

    Attributes:
        entry: The entry's name.
        parameter: The parameter's name.
        deviations: A row for each instance and a column for each of its values, as they are listed.
            A cell is the mean over all combinations with the entry's other parameters.
    """

    entry: str
    parameter: str
    deviations: pd.DataFrame

    @property
    def centred(self) -> pd.DataFrame:
        """The deviations with each instance's own level taken out, which leaves their means."""
        levels = self.deviations.mean(axis=1)
        return self.deviations.sub(levels - levels.mean(), axis=0)


def crossed_values(results: Results) -> pd.DataFrame:
    """Return a row for each method's label, and a column for each parameter that is crossed."""
    entries = results.design.entries
    values = {
        column.label: {name: parse_value(entry.params[name]) for name in entry.crossed}
        for column in results.design.columns
        if (entry := entries.get(column.heuristic))
    }
    return pd.DataFrame(
        list(values.values()), index=pd.Index(list(values), dtype=str), dtype=object
    )


def effects_of(results: Results) -> list[Effect]:
    """Return the effects of the entries in which no run has failed."""
    labels: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for column in results.design.columns:
        if entry := results.design.entries.get(column.heuristic):
            for name in entry.crossed:
                labels[entry.entry, name][entry.params[name]].append(column.label)
    effects = []
    for (entry_name, name), labels_of in labels.items():
        means = {
            value: results.all_deviations[each].mean(axis=1, skipna=False)
            for value, each in labels_of.items()
        }
        effects.append(Effect(entry_name, name, pd.DataFrame(means)))
    return [each for each in effects if each.deviations.notna().all(axis=None)]
