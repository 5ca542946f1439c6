"""The colours and lines that pages and figures share."""

from typing import Literal

type Kind = Literal["solid", "dashed", "dotted", "faint", "dots", "joined dots", "bars"]

# Okabe and Ito's colours, which stay distinct under colour blindness.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555")
BLUE, RED, GREEN = COLOURS[:3]
INK = "#222222"
PALE = "#c4c4c4"
LINES: tuple[Kind, ...] = ("solid", "dashed", "dotted")


def nth_look(n: int) -> tuple[str, Kind]:
    """A colour and a line for the nth of several traces, so that colour alone need not tell."""
    return COLOURS[n % len(COLOURS)], LINES[n % len(LINES)]
