"""Fields or coefficients with some of them replaced, from which one model is made of another."""

from collections.abc import Callable, Mapping

from .base import Expr, Names


class Overlay(Names):
    """Reads as the names `below` do, but for those that are `replaced`.

    Nothing is read until an equation asks for it, as the solver takes only what was named.
    """

    __slots__ = ("_below", "_replaced")

    def __init__(self, below: Names, replaced: Mapping[str, Callable[[], Expr]]) -> None:
        super().__init__(**{k: v for k, v in vars(below).items() if k not in replaced})
        self._below = below
        self._replaced = replaced

    def __getattr__(self, name: str) -> Expr:
        return self._replaced[name]() if name in self._replaced else getattr(self._below, name)
