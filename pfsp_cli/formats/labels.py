"""What the words in a file mean."""

import re
import unicodedata
from collections.abc import Iterable, Sequence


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
TIME = UNITS.keys() | _vocabulary("""
    time times duration processing proc runtime p pt
    tiempo duracion czas dauer zeit duree temps tempo
""")
NAME = _vocabulary("id ids no nr num number nummer name names index code ref unnamed nombre nazwa")
NAMING = _vocabulary("work production prod sales shop ticket")
"""Words that may stand beside "order" or "center"."""
OTHER = _vocabulary("""
    due duedate deadline date release ready arrival delivery weight weights priority total totals
    subtotal sum average avg mean max maximum minimum quantity qty amount cost price profit value
    penalty setup start end completion makespan tardiness slack customer note notes comment
    comments remark suma summe gesamt razem somme totale termin liefertermin gewicht waga peso
    fecha entrega prioridad prioritat priorytet menge cantidad
    size pcs pieces units stk stuck losgrosse qte quantite quantita uds ilosc prio week lead stock
    length width height thickness diameter kg rev margin capacity available utilisation utilization
""")
FILLER = NAME | TIME | _vocabulary("of per by the work grand dates day days load in de j i")
PROSE = _vocabulary("""
    times of for the and on in with instance data flow shop flowshop matrix plan schedule
""")

NUMBERED = re.compile(r"\b(?:job|order|part|product|task|batch|machine|station|stage) \d+\b", re.I)


def words(label: str) -> list[str]:
    """A label's words and numbers in lower case, without accents or a unit in brackets."""
    label = re.sub(r"\(.*?\)|\[.*?\]", " ", label[:200])
    plain = "".join(c for c in unicodedata.normalize("NFKD", label) if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", plain).casefold())


def means(label: str, vocabulary: set[str], filler: set[str] = FILLER) -> bool:
    """Whether the label says a word of the vocabulary, and nothing else of substance."""
    said = set(words(label))
    return bool(said & vocabulary) and said - vocabulary <= filler


def is_other(label: str) -> bool:
    """Whether it heads something that is not a machine or a job, such as a due date."""
    said = words(label)
    symbol = said in (["dj"], ["wj"], ["rj"])
    return symbol or "subtotal" in said or means(label, OTHER, FILLER | JOB | MACHINE)


def units(labels: Iterable[str]) -> set[str]:
    """The units of time in labels such as "Saw (min)", or in cells that hold a unit alone."""
    found = (re.fullmatch(r"(?:.*[(\[])?(\w+)[.)\]]*", label[-200:].lower()) for label in labels)
    return {UNITS[match[1]] for match in found if match and match[1] in UNITS}


def heads_names(label: str) -> bool:
    """Whether it heads the names or numbers of the rows."""
    said = re.sub(r"(?<=[a-z])(id|no|nr|nummer)\.?$|(?<=unnamed): \d+", "", label.casefold())
    return label == "#" or means(said, JOB | MACHINE | NAME, NAMING | {"j", "i"})


def member(label: str) -> str | None:
    """`jobs` for a label like J3 or Order 17, `machines` for one like M2 or p_machine1."""
    said = words(label)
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
    return cells[-1].endswith(":") or any(cell.casefold() in PROSE for cell in cells)
