"""What the words in a file mean."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from pfsp_cli.problem.job_columns import JOB_COLUMNS


def _vocabulary(text: str) -> set[str]:
    return set(text.split())


JOB = _vocabulary("""
    job jobs order orders part parts product item model task sku lot batch workorder wo po piece
    trabajo pieza tarea pedido orden zadanie zlecenie auftrag auftrags tache ordre commande lavoro
    commessa tarefa
""")
MACHINE = _vocabulary("""
    machine machines station workstation workcenter workcentre center centre resource stage
    maquina maquinas maszyna maschine arbeitsplatz macchina
""")
STEP = _vocabulary("step seq sequence operation op routing pos position vorgang fase")
STAGE = _vocabulary("step stage phase")
"""These words for a step cannot also mean a job's place in a sequence or an order."""
UNITS = {
    spelling: unit
    for unit, spellings in (
        ("s", "s sec seconds"),
        ("min", "min mins minutes"),
        ("h", "h hr hrs hours"),
        ("days", "days"),
    )
    for spelling in spellings.split()
}
SINGULAR_UNITS = {"minute": "min", "hour": "h"}
TIME = UNITS.keys() | _vocabulary("""
    time times duration processing proc runtime p pt
    tiempo duracion czas dauer zeit duree temps tempo
""")
NAME = _vocabulary("id ids no nr num number nummer name names index code ref unnamed nombre nazwa")
NAMING = _vocabulary("work production prod sales shop ticket")
"""Words that may stand beside "order" or "center"."""
DUE = _vocabulary("due dues duedate duedates deadline deadlines dj termin liefertermin")
WEIGHT = _vocabulary("weight weights wj")
SETUP = _vocabulary("setup setups changeover changeovers")
FOR_FLAGS = {
    "due": DUE | _vocabulary("delivery entrega"),
    "weight": WEIGHT | _vocabulary("priority prio prioridad prioritat priorytet gewicht waga peso"),
    "release": _vocabulary("release releases ready arrival available rj"),
    "quantity": _vocabulary("""
        quantity qty amount size pcs pieces units
        menge stk stuck losgrosse cantidad uds qte quantite quantita ilosc
    """),
    "family": _vocabulary("family families"),
}
FOR_FLAGS |= {each.flag: {each.flag} for each in JOB_COLUMNS if each.flag not in FOR_FLAGS}
FLAG_WORDS: set[str] = set().union(*FOR_FLAGS.values())
MONEY = _vocabulary("cost price profit penalty")
ALSO_OF_MACHINES = _vocabulary("""
    delivery entrega weight weights gewicht waga peso release releases ready available
    size pieces units family families
""")
"""These words for the flags' columns also occur in the names of machines."""
RATE = _vocabulary("rate rates throughput uph pph")
PER_TIME = re.compile(
    r"(\w\w\s*/|[^\W\d]{2}\s*/\s*\d+|[(\[]\s*\w?\s*/|\b(per|pro|por)\s|\b(kg|lbs?)\s)\s*"
    r"(s|sec|second|min|minute|h|hr|hour|hora|std|stunde|shift|day)\b\W*$"
    r"|[(\[]\s*(uph|pph)\W*$",
    re.I,
)
"""This ends a rate: "kg/h", "kg/8h", "(1/h)", "per hour", "kg h" or "(UPH)"."""
CAPACITY = re.compile(r"[(\[]\s*\d[\d.,]*\s*[^\W\d]+\s*(/|per\s)", re.I)
"""This is a number with its unit, as in "Filler (600 bottles/h)". It describes the machine."""
NAME_AND_LETTER = re.compile(r"[A-Z][a-z]{3,}/[HS]")
"""This is a machine's name such as "Load/H"."""
OTHER = (
    SETUP
    | FLAG_WORDS
    | _vocabulary("""
    total totals subtotal sum suma summe gesamt razem somme totale average avg mean max maximum
    minimum date fecha week start end completion makespan tardiness slack lead cost price profit
    value penalty margin customer note notes comment comments remark rev stock buffer usage
    length width height thickness diameter kg capacity utilisation utilization
""")
)
FILLER = (
    NAME
    | TIME
    | set(SINGULAR_UNITS)
    | _vocabulary("""
    of per by the work grand dates day days load in de j i
""")
)
COUNTING = NAME | _vocabulary("of parallel identical count n anzahl numero de")
PROSE = _vocabulary("""
    times of for the and on in with instance data flow shop flowshop matrix plan schedule
""")

NUMBERED = re.compile(r"\b(?:job|order|part|product|task|batch|machine|station|stage) \d+\b", re.I)


def without_escapes(text: str) -> str:
    """Decode Excel's escapes, such as _x000D_ for a carriage return."""
    if "_x" not in text:
        return text
    decoded = re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)
    # A character beyond 16 bits is escaped as its two halves in UTF-16.
    joined = decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return joined.replace("\r\n", "\n").replace("\r", "\n")


def words(label: str) -> list[str]:
    """A label's words and numbers in lower case, without accents or a unit in brackets."""
    label = re.sub(r"\(.*?\)|\[.*?\]", " ", without_escapes(label[:200]))
    plain = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain).casefold())


def means(label: str, vocabulary: set[str], filler: set[str] = FILLER) -> bool:
    """Whether the label says a word of the vocabulary, and nothing else of substance."""
    said = set(words(label))
    return bool(said & vocabulary) and said - vocabulary <= filler


def is_other(label: str) -> bool:
    """Whether it heads something that is not a machine or a job, such as a due date."""
    said = words(label)
    of_a_machine = not SETUP.isdisjoint(said) and member(
        " ".join(w for w in said if w not in SETUP)
    )
    return bool(of_a_machine) or "subtotal" in said or means(label, OTHER, FILLER | JOB | MACHINE)


def says(labels: Iterable[str], vocabulary: set[str]) -> bool:
    return any(not vocabulary.isdisjoint(words(label)) for label in labels)


def flag_for(label: str) -> str | None:
    """The flag that would put such a column to use."""
    said = set(words(label))
    return next((flag for flag, vocabulary in FOR_FLAGS.items() if said & vocabulary), None)


def is_plainly_due(label: str) -> bool:
    """Of numbers under "Due day" or "Due week", the unit would be in doubt."""
    return means(label, DUE, TIME - {"days"} | JOB | {"date", "dates", "by", "in", "j"})


def is_plainly_weight(label: str) -> bool:
    """One with a unit is a mass."""
    return means(label, WEIGHT, JOB | {"j"}) and not re.search(r"[(\[]", label)


def counts_machines(label: str) -> bool:
    is_count = means(label, {"machines", "stations", "maschinen", "maquinas"}, COUNTING)
    return is_count or counts_machines_per_stage(label)


def counts_machines_per_stage(label: str) -> bool:
    """Return whether a label is like "machines_per_stage"."""
    said = set(words(label))
    return {"machines", "per"} <= said and bool(said & STAGE)


def heads_steps(label: str) -> bool:
    """Return whether a label may head the steps of a route, as "Op" and "Position" may."""
    return means(label, STEP | STAGE, FILLER | {"process"})


def heads_stages(label: str) -> bool:
    """Return whether a label can head nothing but the steps of a route, as "Process step" does."""
    return means(label, STAGE, NAME | {"process", "routing"})


def units(labels: Iterable[str]) -> set[str]:
    """Return the units of time that the labels end in, as "Saw (min)" and "due_h" do."""
    found = set()
    for label in labels:
        label = without_escapes(label[-200:]).rstrip(".)] ")
        label = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", label)
        *before, last = re.split(r"([\s_(\[]+)", label)
        is_set_off = not before or re.search(r"[(\[]|\bin\s+$", "".join(before[-2:]), re.I)
        # In "Press H" and "Line_S" the letter is a name.
        if is_set_off or len(last) > 1 or (before[-1] == "_" and last.islower()):
            found.add(UNITS.get(last.lower()) or SINGULAR_UNITS.get(last.lower(), ""))
    return found - {""}


def units_of_titles(titles: Iterable[str]) -> set[str]:
    """Return the units in titles that say nothing else, as "Times in hours" and "h h h" do."""
    found = set()
    for title in titles:
        said = set(words(title.replace("(", " ")))
        if said <= TIME | {"all", "are", "in", "unit", "units"}:
            found |= {UNITS[word] for word in said if word in UNITS}
    return found


def is_rate(label: str) -> bool:
    """Return whether a heading gives an amount for each unit of time, as "Mix (kg/h)" does."""
    said = set(words(label))
    return ends_in_rate(label) or bool(said & RATE and not said & TIME)


def ends_in_rate(label: str) -> bool:
    """Return whether a label ends in the unit of a rate, such as "kg/h" or "per hour"."""
    return _ends_per_time(label) and not may_be_rate(label)


def may_be_rate(label: str) -> bool:
    """Return whether a heading could name a rate as well as a machine, as "Mix speed" could."""
    if words(label)[-1:] == ["speed"] and not _ends_per_time(label):
        return True
    is_name = NAME_AND_LETTER.fullmatch(label) and not says([label], FLAG_WORDS)
    return _ends_per_time(label) and bool(is_name or CAPACITY.search(label[:200]))


def _ends_per_time(label: str) -> bool:
    return bool(PER_TIME.search(without_escapes(label[:200]).replace("_", " ")))


def known_word_in(label: str) -> str | None:
    """Return a word in a longer heading that usually heads no times, as "qty" in "qty_boxes"."""
    if member(label):
        return None
    said = words(re.split(r"/|(?<![a-z])per(?![a-z])", label, flags=re.I)[0])
    return next((word for word in said if word in FLAG_WORDS | MONEY), None)


def surely_heads_no_times(label: str) -> bool:
    """Return whether such a word settles it. "Weight check" may well be a machine."""
    word = known_word_in(label)
    is_identifier = re.search(r"_|[a-z][A-Z]", label) and " " not in label
    return word is not None and (bool(is_identifier) or word not in ALSO_OF_MACHINES)


def heads_job_data(label: str) -> bool:
    """Return whether a label plainly heads quantities, dates, weights or prices, and no times."""
    is_known = surely_heads_no_times(label) or means(label, FLAG_WORDS | MONEY)
    names_time = says([label], TIME) or units([label])
    return is_known and not names_time and not is_rate(label)


def heads_names(label: str) -> bool:
    """Whether it heads the names or numbers of the rows."""
    said = re.sub(r"(?<=[a-z])(id|no|nr|nummer)\.?$|(?<=unnamed): \d+", "", label.casefold())
    return label == "#" or means(said, JOB | MACHINE | NAME, NAMING | {"j", "i"})


def member(label: str) -> str | None:
    """`jobs` for a label like J3 or Order 17, `machines` for one like M2 or p_machine1."""
    said = words(label)
    if len(said) == 3 and said[0] == "p" and said[1].isdecimal() and said[2] == "j":
        return "machines"  # as textbooks write the times on machine 1
    numbered = len(said) > 1 and (said[-1].isdecimal() or len(said[-1]) == 1 < len(said[-2]))
    if not numbered or not set(said[:-2]) <= TIME | {"t", "on"}:
        return None
    if said[-2] in JOB | {"j"}:
        return "jobs"
    return "machines" if said[-2] in MACHINE | {"m", "mc", "mach", "op"} else None


def series(labels: Sequence[str]) -> str | None:
    """What most of the labels are members of."""
    kinds = [member(label) for label in labels[:50]]
    return next((kind for kind in ("jobs", "machines") if 2 * kinds.count(kind) > len(kinds)), None)


def corner(label: str) -> str | None:
    """What a table's corner calls the rows; of "Job / Machine", the first."""
    kinds = ("jobs" if w in JOB else "machines" for w in words(label) if w in JOB | MACHINE)
    return next(kinds, None) if heads_names(label) else None


def is_prose(cells: Sequence[str]) -> bool:
    return cells[-1].endswith((":", "=")) or any(cell.casefold() in PROSE for cell in cells)


def pattern(label: str) -> tuple[str, ...] | None:
    """What "Mesin 1" and "Mesin 2" have in common. None for a label with no number."""
    said = tuple("0" if word.isdecimal() else word for word in words(label))
    return said if "0" in said else None
