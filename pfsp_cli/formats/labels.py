"""What the words in a file mean."""

import re
import unicodedata
from collections.abc import Sequence


def _vocabulary(text: str) -> set[str]:
    return set(text.split())


JOB = _vocabulary("""
    job jobs order orders part parts product item task sku lot workorder piece
    trabajo pieza tarea pedido orden zadanie auftrag tache ordre lavoro tarefa
""")
MACHINE = _vocabulary("""
    machine machines station workstation workcenter workcentre center centre resource stage
    maquina maquinas maszyna maschine arbeitsplatz macchina
""")
STEP = _vocabulary("step seq sequence operation op routing vorgang")
UNITS = _vocabulary("s sec seconds min mins minutes h hr hrs hours days")
TIME = UNITS | _vocabulary("""
    time times duration processing proc runtime p pt
    tiempo duracion czas dauer zeit duree temps
""")
NAME = _vocabulary("id ids no nr num number name names index code ref unnamed nombre nazwa")
OTHER = _vocabulary("""
    due duedate deadline date release ready arrival delivery weight weights priority total totals
    subtotal sum average avg mean max maximum minimum quantity qty amount cost price profit value
    penalty setup start end completion makespan tardiness slack customer note notes comment
    comments remark suma summe gesamt razem somme totale termin liefertermin gewicht waga peso
    fecha entrega prioridad prioritat priorytet menge cantidad
""")
FILLER = NAME | TIME | _vocabulary("of per by the work grand dates day days load size de j i")
PROSE = _vocabulary("""
    times of for the and on in with instance data flow shop flowshop matrix plan schedule
""")

NUMBERED = re.compile(r"\b(?:job|machine|order|part|station) \d+\b", re.I)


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
    return means(label, OTHER, FILLER | JOB | MACHINE) or words(label) in (["dj"], ["wj"], ["rj"])


def heads_names(label: str) -> bool:
    """Whether it heads the names or numbers of the rows."""
    said = re.sub(r"(?<=[a-z])(id|no|nr)$|(?<=unnamed): \d+", "", label.casefold())
    return label == "#" or means(said, JOB | MACHINE | NAME, {"work", "j", "i"})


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
