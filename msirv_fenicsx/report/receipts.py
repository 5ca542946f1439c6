"""The receipts of the case files, folded away at the end of a page."""

from collections.abc import Sequence

from ..data.tables.receipt import Receipt
from ..language import tr
from .page import PagePart


def receipts_part(receipts: Sequence[Receipt], heading: str = "") -> PagePart:
    """For each file, which column served which role, and where its rows went."""
    terms = []
    for receipt in receipts:
        terms.append((tr("Columns of {file}", file=receipt.file), receipt.on_columns()))
        terms.append((tr("Rows of {file}", file=receipt.file), receipt.on_rows()))
    text = tr("If a column has the wrong role, state the right one with --column ROLE=NAME.")
    return PagePart(heading or tr("How the case files were read"), text, terms=terms, closed=True)
