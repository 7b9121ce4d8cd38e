"""What is to be solved, and what comes out: `Instance`, `Problem` and `Schedule`.

These values are immutable, and are checked once, when they are made.
"""

from pfsp_cli.problem.instance import Instance
from pfsp_cli.problem.limits import check_size
from pfsp_cli.problem.problem import Problem
from pfsp_cli.problem.schedule import Schedule
from pfsp_cli.problem.units import Amount

__all__ = ["Amount", "Instance", "Problem", "Schedule", "check_size"]
