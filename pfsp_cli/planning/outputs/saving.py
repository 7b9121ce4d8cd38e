"""Checking the files that a plan is to be saved in, and writing them."""

from collections.abc import Sequence
from pathlib import Path

from pfsp_cli.errors import RunError, describe
from pfsp_cli.export.writers import to_json
from pfsp_cli.files import check_output, write_whole
from pfsp_cli.planning.inputs.workload import Workload
from pfsp_cli.planning.outputs.plan_records import Plan, as_json_fields

SUFFIXES = ".html", ".xlsx", ".json"


def check_outputs(paths: Sequence[Path], workload: Workload) -> None:
    """Refuse a path that is unwritable, is an input, or has none of the `SUFFIXES`."""
    for path in paths:
        check_output(path, workload.inputs, SUFFIXES)


def save(plan: Plan, workload: Workload, paths: Sequence[Path]) -> None:
    """Write the plan to each path, in the form that its suffix names.

    Raises:
        RunError: Some files could not be written. The others have been.
    """
    failures = []
    for path in paths:
        try:
            write_whole(path, _content(plan, workload, path.suffix.lower()))
        except Exception as error:
            failures.append(f"{path} was not saved: {describe(error)}")
    if failures:
        raise RunError(". ".join(failures))


def _content(plan: Plan, workload: Workload, suffix: str) -> bytes:
    # Jinja2 and XlsxWriter are loaded only if they are needed.
    if suffix == ".html":
        from pfsp_cli.planning.outputs.plan_page import page_bytes

        return page_bytes(plan, workload)
    if suffix == ".xlsx":
        from pfsp_cli.planning.outputs.station_book import workbook_bytes

        return workbook_bytes(plan, workload)
    return (to_json(as_json_fields(plan)) + "\n").encode()
