"""A bulletin's page as an editable .docx, with room for the department's recommendations."""

import re
from collections.abc import Sequence
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from ..language import LANGUAGE, tr
from .figures import draw
from .letterhead import Letterhead
from .map_figure import draw_map
from .page import Page, PagePart

DOCUMENT = "bulletin.docx"
MM = 36_000  # In Word's English metric units.
POINT = 12_700
A4 = 210 * MM, 297 * MM
MARGIN = 20 * MM
WIDTH = A4[0] - 2 * MARGIN
LOGO_HEIGHT = 18 * MM
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_document(folder: Path, page: Page) -> None:
    """With all that a reader of the page sees, but for the charts of the detail."""
    document = _blank(page)
    _add_letterhead(document, page.letterhead)
    document.add_heading(_clean(page.title), 0)
    _add_paragraph(document, page.subtitle)
    for alert in page.alerts:
        _add_paragraph(document, lead=alert)
    for banner in page.banners:
        _add_paragraph(document, f"{banner.meaning} {banner.stage}", lead=f"{banner.word}. ")
    _add_bullets(document, [f"{figure}: {meaning}" for figure, meaning in page.numbers])
    _add_paragraph(document, page.caution)
    with TemporaryDirectory() as scratch:
        for part in page.parts:
            if not part.closed:
                _add_part(document, part, Path(scratch, "figure"))
    if page.notes:
        document.add_heading(tr("Notes"), 1)
        _add_bullets(document, page.notes)

    document.add_heading(tr("Recommendations"), 1)
    _add_paragraph(document, tr("[The department writes its recommendations here.]"))
    if page.letterhead.signature:
        _add_paragraph(document, f"\n{'_' * 40}\n{page.letterhead.signature}")
    for credit in dict.fromkeys(entry.credit for entry in page.credits):
        _add_paragraph(document, f"{tr('Data')}: {credit}.")
    document.save(folder / DOCUMENT)


def _clean(text: str) -> str:
    return _NOT_XML.sub(" ", text)


def _blank(page: Page) -> Any:
    from docx import Document  # Slow to load.
    from docx.oxml.ns import qn

    document = Document()
    section: Any = document.sections[0]
    section.page_width, section.page_height = A4
    section.left_margin = section.right_margin = MARGIN
    section.top_margin = section.bottom_margin = MARGIN
    document.styles["Normal"].font.name = "Calibri"
    document.styles["Normal"].paragraph_format.space_after = 5 * POINT
    for language in document.styles.element.xpath("//w:lang"):  # For the spelling checker.
        language.set(qn("w:val"), "pt-BR" if LANGUAGE.get() == "pt" else "en-GB")
    properties = document.core_properties
    properties.title = _clean(page.title)[:255]
    properties.author = properties.comments = ""
    return document


def _add_letterhead(document: Any, letterhead: Letterhead) -> None:
    if letterhead.logo:
        document.add_picture(BytesIO(letterhead.logo), height=LOGO_HEIGHT)
        logo = document.inline_shapes[0]
        if logo.width > WIDTH:
            logo.width, logo.height = WIDTH, LOGO_HEIGHT * WIDTH // logo.width
    _add_paragraph(document, lead=letterhead.heading)


def _add_paragraph(document: Any, text: str = "", lead: str = "") -> None:
    """The `lead` is bold."""
    if text or lead:
        paragraph = document.add_paragraph()
        paragraph.add_run(_clean(lead)).bold = True
        paragraph.add_run(_clean(text))


def _add_bullets(document: Any, texts: Sequence[str]) -> None:
    for text in texts:
        document.add_paragraph(_clean(text), style="List Bullet")


def _add_part(document: Any, part: PagePart, figure: Path) -> None:
    if part.heading:
        document.add_heading(_clean(part.heading), 2 if part.minor else 1)
    _add_paragraph(document, part.text)
    _add_bullets(document, [f"{number}: {meaning}" for number, meaning in part.numbers])
    for warning in part.warnings:
        _add_paragraph(document, lead=warning)
    for term, lines in part.terms:
        _add_paragraph(document, " ".join(lines), lead=f"{term}\n")
    if part.map:
        draw_map(figure, part.map)
        document.add_picture(f"{figure}.png", width=WIDTH * 3 // 4)
    for chart in part.charts if part.is_summary else ():
        draw(figure, [chart], formats=["png"])
        document.add_picture(f"{figure}.png", width=WIDTH)
    if part.table:
        _add_table(document, part.table)


def _add_table(document: Any, rows: Sequence[Sequence[str]]) -> None:
    from docx.oxml import OxmlElement

    table = document.add_table(len(rows), len(rows[0]), "Light List Accent 1")
    for table_row, row in zip(table.rows, rows, strict=True):
        for cell, text in zip(table_row.cells, row, strict=True):
            cell.paragraphs[0].add_run(_clean(text)).font.size = 9 * POINT
    on_every_sheet = OxmlElement("w:tblHeader")
    table.rows[0]._tr.get_or_add_trPr().append(on_every_sheet)
    document.add_paragraph()
