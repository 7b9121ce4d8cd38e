"""A label is a heading, a title or a row's name, together with what its words mean."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from pfsp_cli.formats.words import vocabulary as known
from pfsp_cli.formats.words.spelling import LONGEST_LABEL, split_words
from pfsp_cli.formats.words.unit_words import ends_per_time, final_time_unit

SERIES_SAMPLE = 50
"""This many labels are enough to tell whether they make a series."""
JOINED_NUMBER_WORD = re.compile(r"(?<=[a-z])(id|no|nr|nummer)\.?$|(?<=unnamed): \d+")
"""This matches the end of "jobid", and of the "unnamed: 0" that pandas writes."""
CAPACITY = re.compile(r"[(\[]\s*\d[\d.,]*\s*[^\W\d]+\s*(/|per\s)", re.I)
"""This matches a machine's capacity in its name, as in "Filler (600 bottles/h)"."""
NAME_AND_LETTER = re.compile(r"[A-Z][a-z]{3,}/[HS]")
"""This matches a machine's name such as "Load/H"."""


@dataclass(frozen=True)
class Label:
    """A heading, a title or a row's name. Each of its meanings is looked up once, when needed."""

    text: str = ""

    @cached_property
    def words(self) -> tuple[str, ...]:
        """The label's words and numbers in lower case, without what stands in brackets."""
        return split_words(self.text)

    def has_word_in(self, vocabulary: set[str]) -> bool:
        """Return whether any word of the label is in the vocabulary."""
        return not vocabulary.isdisjoint(self.words)

    def has_only_words_in(self, vocabulary: set[str], filler: set[str] = known.FILLER) -> bool:
        """Return whether the label has a word of the vocabulary, and otherwise only filler."""
        return self.has_word_in(vocabulary) and set(self.words) - vocabulary <= filler

    @cached_property
    def series(self) -> str | None:
        """The series that the label numbers: "jobs" for J3, "machines" for M2, or else None."""
        return _series_of(self.words)

    @cached_property
    def numbering(self) -> tuple[str, ...] | None:
        """The words with each number as 0, which "Oven 1" and "Oven 2" share. None if no number."""
        words = tuple("0" if word.isdecimal() else word for word in self.words)
        return words if "0" in words else None

    @cached_property
    def heads_names(self) -> bool:
        """Whether the label heads the names of jobs or of machines, as "Order no." does."""
        stem = Label(JOINED_NUMBER_WORD.sub("", self.text.casefold()))
        naming = known.JOB | known.MACHINE | known.NAME
        return self.text == "#" or stem.has_only_words_in(naming, known.BESIDE_NAME | {"j", "i"})

    @cached_property
    def whose_names(self) -> str | None:
        """Whose names the label heads: "jobs", "machines" or None. "Job/Machine" gives "jobs"."""
        if not self.heads_names:
            return None
        for word in self.words:
            if word in known.JOB:
                return "jobs"
            if word in known.MACHINE:
                return "machines"
        return None

    @cached_property
    def means_machine(self) -> bool:
        """Whether the label is just a word for a machine, such as "Work center"."""
        return self.has_only_words_in(known.MACHINE)

    @cached_property
    def counts_machines(self) -> bool:
        """Whether the label heads a number of machines, as "Parallel machines" does."""
        return (
            self.has_only_words_in(known.MACHINE_COUNT, known.BESIDE_COUNT)
            or self.counts_machines_per_stage
        )

    @cached_property
    def counts_machines_per_stage(self) -> bool:
        """Whether the label is like "machines_per_stage"."""
        return "machines" in self.words and "per" in self.words and self.has_word_in(known.STAGE)

    @cached_property
    def may_head_steps(self) -> bool:
        """Whether the label may head the steps of a route, as "Op" and "Position" may."""
        return self.has_only_words_in(known.STEP | known.STAGE, known.FILLER | {"process"})

    @cached_property
    def surely_heads_steps(self) -> bool:
        """Whether the label can head nothing but the steps of a route, as "Stage" can."""
        return self.has_only_words_in(known.STAGE, known.NAME | {"process", "routing"})

    @cached_property
    def heads_units(self) -> bool:
        """Whether the label heads a column of units of measure."""
        return self.has_only_words_in({"unit", "units", "uom"})

    @cached_property
    def is_other_data(self) -> bool:
        """Whether the label names other data, such as "Total", and no job or machine."""
        # "Setup M1" is no machine, although "M1" is.
        beside_setup = tuple(word for word in self.words if word not in known.SETUP)
        if "subtotal" in self.words or (self.mentions_setups and _series_of(beside_setup)):
            return True
        return self.has_only_words_in(known.OTHER_DATA, known.FILLER | known.JOB | known.MACHINE)

    @cached_property
    def ambiguous_statistic(self) -> str | None:
        """The label in lower case if it is just Min, Median or Count, or else None.

        These words also stand for a unit, a job or a machine, so only numbers can confirm them.
        """
        name = self.text.casefold().rstrip(".:")
        return name if name in ("min", "median", "count") else None

    @cached_property
    def mentions_setups(self) -> bool:
        """Whether the label has a word for setups or changeovers."""
        return self.has_word_in(known.SETUP)

    @cached_property
    def flag(self) -> str | None:
        """The flag that would put a column with this label to use, such as "due", or None."""
        for flag, vocabulary in known.WORDS_OF_FLAG.items():
            if self.has_word_in(vocabulary):
                return flag
        return None

    @cached_property
    def is_plainly_due(self) -> bool:
        """Whether the label plainly heads due dates. "Due day" leaves their unit in doubt."""
        filler = (known.TIME - {"days"}) | known.JOB | {"date", "dates", "by", "in", "j"}
        return self.has_only_words_in(known.DUE, filler)

    @cached_property
    def is_plainly_weight(self) -> bool:
        """Whether the label plainly heads the jobs' weights. "Weight (kg)" heads a mass."""
        has_brackets = re.search(r"[(\[]", self.text)
        return self.has_only_words_in(known.WEIGHT, known.JOB | {"j"}) and not has_brackets

    @cached_property
    def data_word(self) -> str | None:
        """The first word in the label that usually heads no times, as "qty" in "qty_boxes".

        Only the words before "/" or "per" count, and a label such as M2 has none.
        """
        if self.series:
            return None
        before_per = re.split(r"/|(?<![a-z])per(?![a-z])", self.text, flags=re.I)[0]
        return next((word for word in split_words(before_per) if word in known.JOB_DATA), None)

    @cached_property
    def has_decisive_data_word(self) -> bool:
        """Whether a word rules out a machine, as in "qty_boxes" but not in "Weight check"."""
        if self.data_word is None or self.is_rate:
            return False
        is_identifier = " " not in self.text and re.search(r"_|[a-z][A-Z]", self.text)
        return bool(is_identifier) or self.data_word not in known.ALSO_OF_MACHINES

    @cached_property
    def heads_job_data(self) -> bool:
        """Whether the label heads quantities, dates, weights or prices, and names no time."""
        is_known = self.has_decisive_data_word or self.has_only_words_in(known.JOB_DATA)
        return is_known and not (self.has_word_in(known.TIME) or self.unit or self.is_rate)

    @cached_property
    def unit(self) -> str:
        """The unit of time that the label ends in: "s", "min", "h", "days", or "" for none."""
        return final_time_unit(self.text)

    @cached_property
    def is_rate(self) -> bool:
        """Whether the label heads a rate, as "Mix (kg/h)" and "Throughput" do."""
        return self.has_rate_unit or (
            self.has_word_in(known.RATE) and not self.has_word_in(known.TIME)
        )

    @cached_property
    def has_rate_unit(self) -> bool:
        """Whether the label ends in the unit of a rate that is no part of a machine's name."""
        return ends_per_time(self.text) and not self.is_rate_or_machine

    @cached_property
    def is_rate_or_machine(self) -> bool:
        """Whether the label could head a rate as well as name a machine.

        "Mix speed" and "Load/H" could. A label that is plainly a rate, or plainly none, could not.
        """
        if not ends_per_time(self.text):
            return self.words[-1:] == ("speed",)
        is_name = NAME_AND_LETTER.fullmatch(self.text) and not self.flag
        return bool(is_name or CAPACITY.search(self.text[:LONGEST_LABEL]))


def common_series(labels: Iterable[Label]) -> str | None:
    """Return "jobs" if most labels are like J1, "machines" if most are like M1, or else None."""
    sample = [label.series for label in islice(labels, SERIES_SAMPLE)]
    for series in "jobs", "machines":
        if 2 * sample.count(series) > len(sample):
            return series
    return None


def time_units(labels: Iterable[Label]) -> set[str]:
    """Return the units of time that the labels end in."""
    return {label.unit for label in labels if label.unit}


def any_says(texts: Iterable[str], vocabulary: set[str]) -> bool:
    """Return whether any of the texts, such as a table's titles, has a word of the vocabulary."""
    return any(Label(text).has_word_in(vocabulary) for text in texts)


def _series_of(words: tuple[str, ...]) -> str | None:
    """Return "jobs" for words like "J 3" or "order A", "machines" for "time on M 2", or None."""
    if len(words) < 2:
        return None
    if len(words) == 3 and words[0] == "p" and words[1].isdecimal() and words[2] == "j":
        return "machines"  # Textbooks write p1j for the times on machine 1.
    *prefix, noun, number = words
    is_numbered = number.isdecimal() or (len(number) == 1 and len(noun) > 1)
    if not is_numbered or not set(prefix) <= known.TIME | {"t", "on"}:
        return None
    if noun in known.JOB or noun == "j":
        return "jobs"
    return "machines" if noun in known.MACHINE or noun in ("m", "mc", "mach", "op") else None
