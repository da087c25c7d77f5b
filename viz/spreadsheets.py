"""Tables as an Excel workbook or as CSV files. Numbers keep all their figures, and text never becomes a formula."""

import csv
import io
from collections.abc import Sequence

import xlsxwriter

from ..model.phrases import Phrase
from .document import Cell, Number, Table, text_of
from .language import Language

_RELEASED = {"Utilisation": Phrase("Use")}
"""Scripts find a column by its heading, so the exports keep the headings that they were released with."""


def _rows(table: Table) -> list[Sequence[Cell]]:
    return [[_RELEASED.get(each, each) for each in table.headings], *table.rows]


def xlsx_of(tables: Sequence[Table], language: Language) -> bytes:
    """One sheet for each table."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        formats = {decimals: book.add_format({"num_format": f"{0:.{decimals}f}"}) for decimals in range(5)}
        for table in tables:
            sheet = book.add_worksheet(table.key)
            sheet.write_string(0, 0, language(table.title), bold)
            for row, cells in enumerate(_rows(table), start=1):
                for column, cell in enumerate(cells):
                    if not isinstance(cell, Number):
                        sheet.write_string(row, column, text_of(cell, language), bold if row == 1 else None)
                    elif cell.value is not None:
                        sheet.write_number(
                            row, column, cell.value, formats.get(-1 if cell.decimals is None else cell.decimals)
                        )
            sheet.freeze_panes(2, 0)
            sheet.autofilter(1, 0, len(table.rows) + 1, len(table.headings) - 1)
            sheet.autofit()
    return file.getvalue()


def csv_of(table: Table, language: Language) -> bytes:
    """In UTF-8 with a mark that Excel knows; in Italian, with semicolons and decimal commas."""

    def field(cell: Cell) -> str:
        if isinstance(cell, Number):
            return "" if cell.value is None else language.decimals(f"{cell.value:z.10g}")
        text = text_of(cell, language)
        return "'" * text.lstrip().startswith(("=", "+", "-", "@")) + text

    file = io.StringIO()
    csv.writer(file, delimiter=";" if language.code == "it" else ",").writerows(map(field, row) for row in _rows(table))
    return file.getvalue().encode("utf-8-sig")
