"""The words that the reader knows in headings and titles, in lower case and without accents."""

from pfsp_cli.problem.job_columns import JOB_COLUMNS


def _words(text: str) -> set[str]:
    return set(text.split())


JOB = _words("""
    job jobs order orders part parts product item model task sku lot batch workorder wo po piece
    trabajo pieza tarea pedido orden zadanie zlecenie auftrag auftrags tache ordre commande lavoro
    commessa tarefa
""")
MACHINE = _words("""
    machine machines station workstation workcenter workcentre center centre resource stage
    maquina maquinas maszyna maschine arbeitsplatz macchina
""")
NAME = _words("id ids no nr num number nummer name names index code ref unnamed nombre nazwa")
BESIDE_NAME = _words("work production prod sales shop ticket")
"""These words may stand beside "order" or "center" in the heading of a column of names."""

STEP = _words("step seq sequence operation op routing pos position vorgang fase")
STAGE = _words("step stage phase")
"""These words for a step cannot also mean a job's place in a sequence or an order."""
MACHINE_COUNT = _words("machines stations maschinen maquinas")
BESIDE_COUNT = NAME | _words("of parallel identical count n anzahl numero de")
"""These words may stand beside those of `MACHINE_COUNT`, as in "Number of machines"."""

UNITS = {
    **dict.fromkeys(["s", "sec", "seconds"], "s"),
    **dict.fromkeys(["min", "mins", "minutes"], "min"),
    **dict.fromkeys(["h", "hr", "hrs", "hours"], "h"),
    "days": "days",
}
"""This maps each spelling of a unit of time to the one that messages use."""
SINGULAR_UNITS = {"minute": "min", "hour": "h"}
"""These name a unit at the end of a heading, but unlike `UNITS` they head no times alone."""
TIME = UNITS.keys() | _words("""
    time times duration processing proc runtime p pt
    tiempo duracion czas dauer zeit duree temps tempo
""")
RATE = _words("rate rates throughput uph pph")
SETUP = _words("setup setups changeover changeovers")
CHANGEOVER_MARKS = SETUP | {"from"}
"""By these words a title or a corner says that its table holds changeovers."""
REMARK = _words("remark remarks note notes comment comments total sum")
"""These words head a column of a changeover table that holds no changeovers."""

DUE = _words("due dues duedate duedates deadline deadlines dj termin liefertermin")
WEIGHT = _words("weight weights wj")
WORDS_OF_FLAG = {
    "due": DUE | _words("delivery entrega"),
    "weight": WEIGHT | _words("priority prio prioridad prioritat priorytet gewicht waga peso"),
    "release": _words("release releases ready arrival available rj"),
    "quantity": _words("""
        quantity qty amount size pcs pieces units
        menge stk stuck losgrosse cantidad uds qte quantite quantita ilosc
    """),
    "family": _words("family families"),
}
"""These words head the column that a flag would use. Any other flag is known by its own name."""
WORDS_OF_FLAG |= {each.flag: {each.flag} for each in JOB_COLUMNS if each.flag not in WORDS_OF_FLAG}
FLAG_WORDS = {word for words in WORDS_OF_FLAG.values() for word in words}
MONEY = _words("cost price profit penalty")
JOB_DATA = FLAG_WORDS | MONEY
"""These words head numbers that belong to a job, but that are no processing times."""
ALSO_OF_MACHINES = _words("""
    delivery entrega weight weights gewicht waga peso release releases ready available
    size pieces units family families
""")
"""These words of `JOB_DATA` also occur in the names of machines, as in "Weight check"."""

OTHER_DATA = SETUP | FLAG_WORDS
"""These words label a row or a column that is neither a job nor a machine."""
OTHER_DATA |= _words("""
    total totals subtotal sum suma summe gesamt razem somme totale average avg mean max maximum
    minimum date fecha week start end completion makespan tardiness slack lead cost price profit
    value penalty margin customer note notes comment comments remark rev stock buffer usage
    length width height thickness diameter kg capacity utilisation utilization
""")
FILLER = NAME | TIME | set(SINGULAR_UNITS)
"""These words add nothing to what the other words of a label mean."""
FILLER |= _words("of per by the work grand dates day days load in de j i")
PROSE = _words("""
    times of for the and on in with instance data flow shop flowshop matrix plan schedule
""")
"""A line with one of these words between spaces is a sentence, and no header."""
PREVIOUS = _words("from previous prev old before last current von de desde")
NEXT = _words("to next new after following nach hasta")
BESIDE_DIRECTION = JOB | SETUP | _words("family colour color flavour flavor")
"""These words may stand beside a square's direction, as in "Next product"."""
