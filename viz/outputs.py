"""The files that results can be saved as. The libraries that write them are imported when they are needed."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from ..analysis.results import Analysis, run_of
from ..analysis.study import PROGRESS
from ..model.document import Model
from ..verify.schedule import Schedule
from ..verify.verdict import Verdict, workings
from .files import write_bytes
from .language import Language

if TYPE_CHECKING:
    from ..verify.designing.result import Design

REPORT_SUFFIXES = (".html", ".htm", ".docx")


def report(
    result: "Model | Verdict | Design",
    path: str | PathLike[str],
    *,
    lang: str = "en",
    everything: bool = False,
    source: str | PathLike[str] | None = None,
) -> None:
    """Writes the calculation report of a model, its verdict or its design, as .html or .docx, in "en" or "it".

    `everything` lists every member of a large frame. `source` is the model's file, for the checksum.
    """
    from .content import document_of

    path, language = Path(path), Language(lang)
    if path.suffix.lower() not in REPORT_SUFFIXES:
        raise ValueError(f'a report is written as .html or .docx, not as "{path.name}"')
    checked, required = (result, None) if isinstance(result, Model | Verdict) else (result.verdict, result.required)
    work = workings(checked)
    PROGRESS.info("Writing the report")
    document = document_of(work, everything, Path(source) if source else None, required)
    if path.suffix.lower() == ".docx":
        from .word import docx_of as render
    else:
        from .html import html_of as render
    write_bytes(render(document, language), path)


def write_tables(
    result: Model | Verdict, path: str | PathLike[str], *, lang: str = "en", source: str | PathLike[str] | None = None
) -> None:
    """Writes the report's tables, whole, and the envelopes: to an .xlsx file, or else as CSV files in a folder."""
    from .content import document_of, forces
    from .content.scope import Scope
    from .document import tables_of
    from .spreadsheets import csv_of, xlsx_of

    path, language, work = Path(path), Language(lang), workings(result)
    PROGRESS.info("Writing the tables")
    chapters = document_of(work, True, Path(source) if source else None).chapters
    tables = [*tables_of(chapters), forces.stations(Scope(work, True))]
    if path.suffix.lower() == ".xlsx":
        write_bytes(xlsx_of(tables, language), path)
        return
    path.mkdir(exist_ok=True)
    for table in tables:
        write_bytes(csv_of(table, language), path / f"{table.key}.csv")


def write_dxf(result: Model | Verdict, path: str | PathLike[str], *, lang: str = "en") -> None:
    """Writes the elevation of every beam with its bars, and the bar schedule."""
    from .dxf import dxf_of

    write_bytes(dxf_of(Schedule(workings(result).run.study), Language(lang)), Path(path))


def write_vtu(result: Model | Verdict | Analysis, path: str | PathLike[str]) -> None:
    """Writes displacements (m), forces and envelopes for ParaView; and, but for an `Analysis`, ζ and utilisation."""
    from .paraview import vtu_of

    if isinstance(result, Analysis):
        write_bytes(vtu_of(run_of(result), None), Path(path))
    else:
        work = workings(result)
        write_bytes(vtu_of(work.run, work), Path(path))
