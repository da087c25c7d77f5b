"""A document as a Word file, with real headings, captions, tables and pictures."""

import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Mm, Pt, RGBColor

from ..model.phrases import Phrase
from .document import (
    Block,
    Bullets,
    Chapter,
    Document,
    Mark,
    Number,
    Paragraph,
    Picture,
    Table,
    Working,
    scripted,
    text_of,
)
from .figures.style import WIDTH, rendered
from .language import Language

_FILLS = {"pass": "E8F3EE", "fail": "F6CDB9", "incomplete": "FDF4DC", "not_checked": "FDF4DC", "heading": "EEF3F7"}


def docx_of(document: Document, language: Language) -> bytes:
    """The file's bytes."""
    writer, file = _Writer(document, language), io.BytesIO()
    writer.chapter(document.chapters[0], "1")
    writer.contents(document.chapters)
    for number, chapter in enumerate(document.chapters[1:], start=2):
        writer.chapter(chapter, str(number))
    writer.file.save(file)
    return file.getvalue()


def _element(parent: Any, tag: str, **attributes: str) -> Any:
    parent.append(child := OxmlElement(f"w:{tag}", {qn(f"w:{key}"): value for key, value in attributes.items()}))
    return child


class _Writer:
    def __init__(self, document: Document, language: Language) -> None:
        self._say, self._counts = language, Counter[str]()
        self.file: Any = docx.Document()
        page, styles, properties = self.file.sections[0], self.file.styles, self.file.core_properties
        page.page_width, page.page_height = Mm(210), Mm(297)
        page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(17)
        properties.title, properties.author, properties.comments = language(document.title)[:255], "", ""
        normal = styles["Normal"]
        normal.font.name, normal.font.size, normal.paragraph_format.space_after = "Arial", Pt(9.5), Pt(4)
        _element(normal.element.get_or_add_rPr(), "lang", val={"en": "en-GB", "it": "it-IT"}[language.code])
        for name, size in (("Table Text", 7.5), ("Note", 8.5)):
            style = styles.add_style(name, 1)
            style.base_style, style.font.size, style.paragraph_format.space_after = normal, Pt(size), Pt(1)
            style.paragraph_format.line_spacing = 1.0
        styles["Note"].font.color.rgb, styles["Caption"].paragraph_format.space_before = RGBColor(85, 85, 85), Pt(6)
        styles["Caption"].paragraph_format.space_after = Pt(4)
        self._cell_style = styles["Table Text"].style_id
        footer = page.footer.paragraphs[0]
        footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        _element(_element(footer._p, "fldSimple", instr="PAGE"), "r")
        self.file.add_paragraph(language(document.kind), "Subtitle")
        self.file.add_heading(language(document.title), 0)

    def contents(self, chapters: Sequence[Chapter]) -> None:
        self.file.add_heading(self._say(Phrase("Contents")), 2)
        for number, chapter in enumerate(chapters, start=1):
            link = _element(self.file.add_paragraph(style="Note")._p, "hyperlink", anchor=f"chapter{number}")
            _element(_element(link, "r"), "t").text = f"{number} {self._say(chapter.title)}"

    def chapter(self, chapter: Chapter, number: str) -> None:
        heading = self.file.add_heading(f"{number} {self._say(chapter.title)}", number.count(".") + 1)
        if number.isdigit():
            _element(heading._p, "bookmarkStart", id=number, name=f"chapter{number}")
            _element(heading._p, "bookmarkEnd", id=number)
        for block in chapter.blocks:
            if isinstance(block, Chapter):
                self._counts[number] += 1
                self.chapter(block, f"{number}.{self._counts[number]}")
            else:
                self._block(block)

    def _block(self, block: Block) -> None:
        file, say = self.file, self._say
        if isinstance(block, Paragraph):
            paragraph = file.add_paragraph(style="Note" if block.style == "note" else None)
            paragraph.add_run(say(block.text)).bold = block.style in _FILLS
            if block.style in _FILLS:
                _element(paragraph._p.get_or_add_pPr(), "shd", val="clear", fill=_FILLS[block.style])
        elif isinstance(block, Bullets):
            for item in block.items:
                file.add_paragraph(say(item), "List Bullet")
        elif isinstance(block, Picture):
            self._counts["figure"] += 1
            paragraph = file.add_paragraph()
            image = io.BytesIO(rendered(block.draw, block.height, say.code, "png"))
            paragraph.add_run().add_picture(image, width=Inches(WIDTH))._inline.docPr.set("descr", say(block.caption))
            paragraph.paragraph_format.keep_with_next = True
            caption = file.add_paragraph(say(Phrase("Figure {}. {}", self._counts["figure"], block.caption)), "Caption")
            caption.alignment = WD_ALIGN_PARAGRAPH.CENTER
        elif isinstance(block, Working):
            if block.data:
                self._math(";   ".join(item.replace(" ", "\u00a0") for item in block.data), "Note")
            for formula in block.formulas:
                self._math(" = ".join(filter(None, formula)), None)
        elif isinstance(block, Table) and block.rows:
            self._table(block)

    def _math(self, formula: str, style: str | None) -> None:
        paragraph = self.file.add_paragraph(style=style)
        for text, script in scripted(formula, self._say):
            run = paragraph.add_run(text)
            if script:
                setattr(run.font, f"{'sub' if script == 'sub' else 'super'}script", True)

    def _table(self, block: Table) -> None:
        self._counts["table"] += 1
        caption = self.file.add_paragraph(
            self._say(Phrase("Table {}. {}", self._counts["table"], block.title)), "Caption"
        )
        caption.paragraph_format.keep_with_next = True
        texts = [[text_of(cell, self._say) for cell in row] for row in (block.headings, *block.rows)]
        # A column is as wide as its longest cell, or as the longest word of its heading.
        needs = [
            3 + min(max(*map(len, body), *(1.3 * len(word) for word in head.split(" "))), 28)
            for head, *body in zip(*texts, strict=True)
        ]
        widths = [Inches(WIDTH * need / sum(needs)) for need in needs]
        table = self.file.add_table(0, len(needs), "Table Grid")
        table.autofit = False
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for index, (cells, words) in enumerate(zip((block.rows[0], *block.rows), texts, strict=True)):
            row = table.add_row()
            for tag in ("cantSplit", "tblHeader")[: 2 - bool(index)]:
                _element(row._tr.get_or_add_trPr(), tag)
            for target, cell, text in zip(row.cells, cells, words, strict=True):
                paragraph = target.paragraphs[0]
                paragraph._p.style = self._cell_style
                status = (
                    "heading" if not index else cell.status if isinstance(cell, Mark) and cell.status != "pass" else ""
                )
                paragraph.add_run(text).bold = status in _FILLS or None
                if isinstance(cell, Number):
                    paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
                if status in _FILLS:
                    _element(target._tc.get_or_add_tcPr(), "shd", val="clear", fill=_FILLS[status])
        self.file.add_paragraph(style="Table Text")
