"""Which of a map's regions a clerk meant by a typed name.

A name is parted into its kind (Parque, Doutor), its core, and its marks (II, Norte). Rules are
tried from the surest down, and the first that finds any region decides: one is a match, and several
are only candidates. Marks must always agree, so Santa Rita I is never taken for Santa Rita II.
"""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from ...text import fold, words_of

ONE_SLIP = 5  # The letters that a core needs to be recognised after one slip,
TWO_SLIPS = 12  # and after two.
LONG_WORD = 8  # A shorter word with two slips is another word.
LONG_NAME = 3  # The words that tell a region, though its last one is dropped.
CUT_OFF = 20  # A name this long may have been cut by the width of its field.
ALIKE = 85  # The likeness, out of 100, from which a region is offered as a candidate.


def _spellings(text: str) -> dict[str, str]:
    """From groups of a word and its short forms, the word for each."""
    return {short: group.split()[0] for group in text.split(",") for short in group.split()}


_KINDS = _spellings(
    "parque p pq pqe prq parq pque pk, jardim j jd jdm jar jard, vila vl v vi, conjunto cj conj "
    "cjto cjt, residencial res resid residenc, habitacional hab habit, bairro b br, loteamento lot"
    " lote loteam, condominio cond, chacara ch chac chacaras, setor st set, nucleo nuc, distrito "
    "dist, povoado pov, comunidade com, sitio, favela, fazenda faz, recanto rec, balneario bal "
    "baln, estancia, assentamento assent, granja, "
    "nossa n ns nsa, senhora sra snra, doutor dr, professor prof, presidente pres "
    "presid, coronel cel, governador gov, padre pe, marechal mal, general gen gal, engenheiro, dom"
)
_RURAL = {"fazenda", "povoado", "sitio", "chacara", "assentamento", "granja"}
"""A farm or a hamlet often bears the name of a neighbourhood, and lies far from it."""
_QUALIFIERS = {"alto", "alta", "baixo", "baixa", "novo", "nova", "velho", "velha", "cima"}
"""A last word that tells one neighbourhood from its namesake."""
_WORDS = _spellings("santa sta, santo sto, cidade cid cd, novo nv, nova nva, ponte pte, praia pr")
_NUMBERS = _spellings(
    "1 i l um primeiro primeira, 2 ii ll dois segundo segunda, 3 iii lll tres terceiro terceira, "
    "4 iv quatro, 5 v cinco, 6 vi seis, 7 vii sete, 8 viii oito, 9 ix nove, 10 x dez, 11 xi onze, "
    "12 xii doze, 13 xiii treze, 14 xiv, 15 xv quinze, 16 xvi, 17 xvii, 18 xviii, 19 xix, "
    "20 xx vinte, 21 xxi, 22 xxii, 23 xxiii, norte, sul, leste, oeste"
)
_PARTICLES = {"de", "da", "do", "das", "dos", "d", "e"}
# Words of many names that lie one slip from another such word, and so are no slips.
_REAL_WORDS = (
    "maria marta mario marco marcos marina lucia luzia luisa luis rita rica rosa roma clara clarao "
    "bela vela belo velha vista pedro pedra paulo paula nova novo alto alta porto porta horto "
    "serra terra barra barro campo campos monte ponte fonte ponta forte bento vento penha lagoa "
    "helena antonio antonia angela angelo julia julio santa santo santos verde praia praca"
)
_SOUNDS = ("ph", "f"), ("th", "t"), ("y", "i"), ("w", "v"), ("k", "c"), ("z", "s"), (r"\bh", "")


class Guess(NamedTuple):
    """The region that a name means, or None; and then those that it might mean."""

    region: str | None
    candidates: tuple[str, ...] = ()
    elsewhere: bool = False
    """Whether it is likely a place of its own, which is none of the candidates."""


class _NameParts(NamedTuple):
    kinds: tuple[str, ...]
    core: tuple[str, ...]
    marks: tuple[str, ...]

    @property
    def letters(self) -> str:
        """The core as it sounds, however it was spaced."""
        return _sound("".join(map(_sound, self.core)))

    @property
    def whole(self) -> str:
        return _sound("".join(self.kinds)) + self.letters

    def could_be(self, other: "_NameParts") -> bool:
        """Whether the marks agree, and the kinds too but for any that one of the two drops."""
        ours = set(self.kinds)
        theirs = set(other.kinds)
        kinds_agree = (ours <= theirs or theirs <= ours) and not self.is_rural_beside(other)
        return self.marks == other.marks and kinds_agree

    def is_rural_beside(self, other: "_NameParts") -> bool:
        """Whether it is a farm or the like, and the other is not."""
        return bool(_RURAL.intersection(self.kinds).difference(other.kinds))


@cache
def _sound(word: str) -> str:
    """One spelling for Luiz and Luís, or Thereza and Teresa."""
    for letters, sound in _SOUNDS:
        word = re.sub(letters, sound, word)
    return re.sub(r"(.)\1+", r"\1", word)


@cache
def _kind(word: str) -> str | None:
    long_kinds = (kind for kind in _KINDS.values() if len(kind) > ONE_SLIP)
    slipped = (kind for kind in long_kinds if OSA.distance(word, kind, score_cutoff=1) <= 1)
    return _KINDS.get(word) or next(slipped, None)


def _parted(name: str) -> _NameParts:
    text = re.sub(r"(\d)[oa]\b", r"\1", words_of(name))  # Ordinals, as in 1º de Maio.
    text = re.sub(r"\b(n|ns|nsa|nossa) (s|sa|sr)\b|\bns\b|\bnsra\b", "nossa senhora", text)
    text = re.sub(r"\bno? (?=\d)", "", text)
    words = re.findall(r"\d+|[^\W\d]+", text)
    kinds = []
    while len(words) > 1 and (kind := _kind(words[0])):
        kinds.append(kind)
        words.pop(0)
    core = []
    marks = []
    for position, word in enumerate(words, start=1):
        if word.isdecimal():
            marks.append(word.lstrip("0"))
        elif word in _NUMBERS or (len(word) == 1 and position == len(words)):
            marks.append(_NUMBERS.get(word, word))
        elif word not in _PARTICLES:
            core.append(_WORDS.get(word) or (len(word) > 1 and _KINDS.get(word)) or word)
    if not core:  # As in Parque 10.
        return _NameParts((), tuple(kinds), tuple(marks))
    return _NameParts(tuple(kind for kind in kinds if kind != "bairro"), tuple(core), tuple(marks))


class Gazetteer:
    """A map's regions, ready to be looked up by typed names."""

    def __init__(self, regions: Sequence[str]) -> None:
        self._names = {region: _parted(region) for region in regions}
        self._letters = {region: name.letters for region, name in self._names.items()}
        self._wholes = {region: name.whole for region, name in self._names.items()}
        self._folded = {fold(region): region for region in regions}
        self._real_words = {word for name in self._names.values() for word in name.core}
        self._real_words |= set(_REAL_WORDS.split())

    def guess(self, typed: str) -> Guess:
        """The region that a name means, if only one can be meant."""
        if region := self._folded.get(fold(typed)):
            return Guess(region)
        name = _parted(typed)
        letters = name.letters
        if not letters:
            return Guess(None)
        namesakes = [region for region, its in self._letters.items() if its == letters]
        for step, found in enumerate(self._rules(typed, name, namesakes)):
            if step and found and not name.marks:  # It may as well have lost a numeral.
                cores = {self._letters[region] for region in found}
                numbered = (region for region, its in self._names.items() if its.marks)
                found += [region for region in numbered if self._letters[region] in cores]
            if found:
                return Guess(found[0]) if len(found) == 1 else Guess(None, tuple(found))
        if region := self._without_additions(typed):
            return Guess(region)
        candidates = tuple(namesakes or self._alike(name))
        is_rural = all(name.is_rural_beside(self._names[region]) for region in candidates)
        return Guess(None, candidates, elsewhere=is_rural or _is_rural_zone(typed))

    def _rules(self, typed: str, name: _NameParts, namesakes: list[str]) -> Iterator[list[str]]:
        """The regions that are the same name, drop a kind, are cut short, or are a slip away."""
        whole = name.whole
        same = [region for region, its in self._wholes.items() if its == whole]
        yield [region for region in same if self._names[region].marks == name.marks]
        yield [region for region in namesakes if name.could_be(self._names[region])]
        if namesakes:  # It is spelled well, and differs in its kind or its marks.
            return
        possible = {region: its for region, its in self._names.items() if name.could_be(its)}
        cut = typed.endswith(".") or len(typed) >= CUT_OFF
        yield [region for region, its in possible.items() if _abbreviates(name, its, cut)]
        slips = [region for region, its in possible.items() if self._is_slip(name, its)]
        yield [region for region in slips if possible[region].kinds == name.kinds] or slips
        yield [region for region, its in possible.items() if _drops_last_word(name, its)]

    def _is_slip(self, typed: _NameParts, right: _NameParts) -> bool:
        """Whether few slips part two cores, and none of them makes another real word."""
        letters = "".join(right.core)
        slips = _slips("".join(typed.core), letters)
        if slips > (len(letters) >= ONE_SLIP) + (len(letters) >= TWO_SLIPS):
            return False
        if len(typed.core) != len(right.core):
            return slips <= 1
        return not any(
            word in self._real_words or _slips(word, its) > 1 + (len(its) >= LONG_WORD)
            for word, its in zip(typed.core, right.core, strict=True)
            if _sound(word) != _sound(its)
        )

    def _without_additions(self, typed: str) -> str | None:
        """The region in '012 - Centro' or 'Centro (Recife)', if the rest names no other."""
        bare = re.sub(r"^\d+ ?- ?", "", typed)
        first, *additions = re.split(r" - |[(/,]", bare)
        if (
            first == typed
            or _is_rural_zone(typed)
            or any(_parted(part).marks for part in additions)
        ):
            return None
        region = self.guess(first.strip()).region
        others = {self.guess(part.strip(" )")).region for part in additions}
        return region if others <= {region, None} else None

    def _alike(self, name: _NameParts) -> list[str]:
        """Up to three regions to offer the user, the likest first."""
        cores = {region: " ".join(its.core) for region, its in self._names.items()}
        found = process.extract(
            " ".join(name.core), cores, scorer=fuzz.token_set_ratio, limit=3, score_cutoff=ALIKE
        )
        return [region for _, _, region in found]


def spellings_of(place: str, typed: Sequence[str]) -> set[str]:
    """Those of the typed names that mean a place, where there is no map to tell its rivals.

    The names of other kinds stand in for one: Aurora is no Jardim Aurora beside a Vila Aurora.
    """
    alone = Gazetteer([place])
    taken = {name for name in typed if alone.guess(name).region}
    if _parted(place).letters not in {_parted(name).letters for name in taken}:
        return set()  # Then the slip is in `place`.
    kinds = {name: _parted(name).kinds for name in {place, *typed}}
    if not kinds[place] and len({kinds[name] for name in taken} - {()}) > 1:
        return {name for name in taken if not kinds[name]}
    among_rivals = Gazetteer([place, *(name for name in typed if name not in taken)])
    return {name for name in taken if among_rivals.guess(name).region == place}


def _is_rural_zone(typed: str) -> bool:
    return "rural" in words_of(typed).split()


def _drops_last_word(typed: _NameParts, region: _NameParts) -> bool:
    """Whether a long name lacks only its last word, as Parque Otávio Brandão Lemos may."""
    *beginning, last = region.core or ("",)
    is_long = len(typed.core) >= 2 and len(typed.kinds) + len(typed.core) >= LONG_NAME
    same_words = [*map(_sound, typed.core)] == [*map(_sound, beginning)]
    return is_long and same_words and typed.kinds == region.kinds and last not in _QUALIFIERS


def _slips(typed: str, right: str) -> int:
    """The optimal string alignment distance: letters added, lost, changed or swapped."""
    return min(OSA.distance(typed, right), OSA.distance(_sound(typed), _sound(right)))


def _abbreviates(typed: _NameParts, region: _NameParts, cut: bool) -> bool:
    """Whether one has only the beginnings of some of the other's words, as S. José has.

    A shorter last word is another name, as Rosa and Rosália are, unless it was `cut`.
    """
    if len(typed.core) != len(region.core):
        return False
    pairs = zip(map(_sound, typed.core), map(_sound, region.core), strict=True)
    *first_pairs, (last, its_last) = pairs
    ends_alike = last == its_last or (cut and len(last) >= 3 and its_last.startswith(last))
    return ends_alike and all(a.startswith(b) or b.startswith(a) for a, b in first_pairs)
