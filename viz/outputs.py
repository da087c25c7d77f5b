"""The files that results can be saved as. The libraries that write them are imported when they are needed.

Each function raises PermissionError, before any work, for a model, a sheet, a mesh or a read-only file.
"""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, get_args

from ..analysis.progress import PROGRESS
from ..analysis.results.forces import Analysis, analysis_of
from ..model.document import Model
from ..model.file.actions import State
from ..model.file.tables import inputs_of
from ..verify.concrete.schedule import Schedule
from ..verify.verdict import Verdict, workings
from .files import write_bytes
from .language import Language
from .protection import Protection

if TYPE_CHECKING:
    from ..verify.sizing.result import Design

REPORT_SUFFIXES = (".html", ".htm", ".docx")
_TABLES = """balance bar_lengths basis cases checks combinations deflections deflections_in_time diaphragms envelopes
factors floor_loads governing loads materials members modelling modes nodes not_checked profiles reactions required
schedule sections settings slenderness soil stability steel storeys support_moments timber unconfirmed_facts"""
TABLE_FILES = tuple(f"{key}.csv" for key in (*_TABLES.split(), *(f"forces_{state}" for state in get_args(State))))
"""Those that the CSV export may write, so that its folder can be judged before the work is done."""


def _protection(result: object, source: str | PathLike[str] | None, *paths: Path) -> Protection:
    """That of a result's own files, once the paths have passed it."""
    model = result._model if isinstance(result, Verdict) else result
    protection = Protection(
        [Path(source)] if source else [], inputs_of(model).places() if isinstance(model, Model) else ()
    )
    for path in paths:
        protection.require(path)
    return protection


def report(
    result: "Model | Verdict | Design",
    path: str | PathLike[str],
    *,
    lang: str = "en",
    everything: bool = False,
    source: str | PathLike[str] | None = None,
) -> None:
    """Writes the calculation report of a model, its verdict or its design, as .html or .docx, in "en" or "it".

    `everything` lists every member of a large frame. The checksums are of the files as `load` read them. For a model
    that was built or designed in Python, `source` names the file that it was saved to.
    """
    from .content import document_of

    path, language = Path(path), Language(lang)
    if path.suffix.lower() not in REPORT_SUFFIXES:
        raise ValueError(f'a report is written as .html or .docx, not as "{path.name}"')
    checked, required = (result, None) if isinstance(result, Model | Verdict) else (result.verdict, result.required)
    protection = _protection(checked, source, path)
    work = workings(checked)
    PROGRESS.info("Writing the report")
    document = document_of(work, everything, Path(source) if source else None, required)
    if path.suffix.lower() == ".docx":
        from .word import docx_of as render
    else:
        from .html import html_of as render
    write_bytes(render(document, language), path, protection)


def write_tables(
    result: Model | Verdict, path: str | PathLike[str], *, lang: str = "en", source: str | PathLike[str] | None = None
) -> None:
    """Writes the report's tables, whole, and the envelopes: to an .xlsx file, or else as CSV files in a folder."""
    from .content import document_of, forces
    from .content.scope import Scope
    from .document import tables_of
    from .spreadsheets import csv_of, xlsx_of

    path, language = Path(path), Language(lang)
    is_workbook = path.suffix.lower() == ".xlsx"
    protection = _protection(result, source, *([path] if is_workbook else (path / name for name in TABLE_FILES)))
    work = workings(result)
    PROGRESS.info("Writing the tables")
    chapters = document_of(work, True, Path(source) if source else None).chapters
    tables = [*tables_of(chapters), forces.stations(Scope(work, True))]
    if is_workbook:
        write_bytes(xlsx_of(tables, language), path, protection)
        return
    path.mkdir(exist_ok=True)
    # The basis comes first, because it marks the others as exports.
    for table in sorted(tables, key=lambda each: each.key != "basis"):
        write_bytes(csv_of(table, language), path / f"{table.key}.csv", protection)


def write_dxf(result: Model | Verdict, path: str | PathLike[str], *, lang: str = "en") -> None:
    """Writes the elevation of every beam with its bars, and the bar schedule."""
    from .dxf import dxf_of

    protection = _protection(result, None, Path(path))
    write_bytes(dxf_of(Schedule(workings(result).analysis.fe_model), Language(lang)), Path(path), protection)


def write_vtu(result: Model | Verdict | Analysis, path: str | PathLike[str]) -> None:
    """Writes displacements (m), forces and envelopes for ParaView; and, but for an `Analysis`, ζ and utilisation."""
    from .paraview import vtu_of

    protection = _protection(result, None, Path(path))
    if isinstance(result, Analysis):
        write_bytes(vtu_of(analysis_of(result), None), Path(path), protection)
    else:
        work = workings(result)
        write_bytes(vtu_of(work.analysis, work), Path(path), protection)
