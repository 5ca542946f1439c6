"""Unpack the format of PKWare's Data Compression Library, DCL, in which DATASUS packs its rows.

A stream has two bytes, its mode and its window, and then tokens, read from each byte's lowest bit.
A token is a 0 and a literal byte, or a 1 and a copy of earlier bytes: a length, then a distance.
The format's constants are those of Mark Adler's `blast.c`, in zlib's `contrib` folder.
"""

import struct
from collections.abc import Iterator, Sequence
from functools import cache
from typing import IO

_PLAIN, _CODED = 0, 1  # The modes: a literal is its eight bits, or has a Huffman code.
_WINDOWS = 4, 5, 6  # How many of a distance's low bits follow its code.
_FARTHEST = 4096  # Bytes that a copy can reach back, in the widest window.
_SHORTEST = 2  # A copy of so many bytes
_SHORTEST_WINDOW = 2  # has so many low bits in its distance, whatever the window.
_END = 519  # The length that ends a stream.

# The bits in each symbol's Huffman code, as one hexadecimal digit a symbol.
_LITERAL_CODES = (
    "bcccccccc87cc7ccccccccccccdccccc4a8caca87789767876777787788cb79b"
    "c676657886b967667b66679899b8b9c8c566656665b756556a55558788abbccc"
    "ddddddddddddddddddddddddddddddddddddddddddddddddcccccccccccccccc"
    "ccccccccccccccccccccccccccccccccdcdddcdddcddddcdddcccddddddddddd"
)
_LENGTH_CODES = "2333444555566677"
_DISTANCE_CODES = "2445555666666666666666777777777777777777777777778888888888888888"
# For each symbol of length: the least length, and the bits that follow, to be added to it.
_LEAST_LENGTHS = 3, 2, 4, 5, 6, 7, 8, 9, 10, 12, 16, 24, 40, 72, 136, 264
_EXTRA_BITS = 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8

_START_BITS = 16  # The most that a token has before its distance,
_DISTANCE_BITS = 14  # and in it.
_WORD = struct.Struct("<I")  # Bits are taken in by the word.
_BLOCK = 2**14  # Packed bytes that are read at a time: a whole number of words.


class Damaged(Exception):
    """The bytes are no whole DCL stream."""


def is_packed(start: bytes) -> bool:
    """Whether two bytes are a mode and a window."""
    return len(start) == 2 and start[0] in (_PLAIN, _CODED) and start[1] in _WINDOWS


def unpack(stream: IO[bytes]) -> Iterator[bytes]:
    """The bytes of a stream that `is_packed`, in parts, so that memory does not grow with it.

    The loop runs once a token, so it calls no function of ours, and finds all else in tables.
    """
    mode, window = stream.read(2)
    starts = _starts(mode)
    distances = _distances(window)
    short_distances = _distances(_SHORTEST_WINDOW)
    start_mask = 2**_START_BITS - 1
    distance_mask = 2**_DISTANCE_BITS - 1
    token_bits = _START_BITS + _DISTANCE_BITS
    word_bits = 8 * _WORD.size
    bits = 0
    held = 0
    plain = bytearray()
    for block in _blocks(stream):
        del plain[:-_FARTHEST]
        given = len(plain)
        for (word,) in _WORD.iter_unpack(block):
            bits |= word << held
            held += word_bits
            while held >= token_bits:
                used, length, literal = starts[bits & start_mask]
                bits >>= used
                held -= used
                if not length:
                    plain.append(literal)
                    continue
                if length == _END:
                    yield bytes(plain[given:])
                    return
                table = short_distances if length == _SHORTEST else distances
                used, distance = table[bits & distance_mask]
                bits >>= used
                held -= used
                source = len(plain) - distance
                if source < 0:
                    raise Damaged
                if length <= distance:
                    plain += plain[source : source + length]
                else:  # The copy runs into itself, and so repeats.
                    plain += (plain[source:] * (length // distance + 1))[:length]
        yield bytes(plain[given:])
    raise Damaged


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    """Whole words; and then one of zeros, which lets the last tokens be read."""
    while block := stream.read(_BLOCK):
        yield block + bytes(-len(block) % _WORD.size)
    yield bytes(_WORD.size)


def _huffman(digits: str) -> Iterator[tuple[int, int, int]]:
    """Each symbol, its code as a stream holds it, and the code's bits.

    The codes are canonical, but stored with their bits inverted, and the highest first.
    """
    code = 0
    previous = 0
    for size, symbol in sorted((int(digit, 16), symbol) for symbol, digit in enumerate(digits)):
        code <<= size - previous
        inverted = f"{code ^ (2**size - 1):0{size}b}"
        yield symbol, int(inverted[::-1], 2), size
        code += 1
        previous = size


def _table[T](width: int, meanings: Sequence[tuple[int, int, T]]) -> list[T]:
    """For any next `width` bits, the meaning of the code that they begin with."""
    table = [meanings[0][2]] * 2**width
    for code, size, meaning in meanings:
        table[code :: 2**size] = [meaning] * 2 ** (width - size)
    return table


@cache
def _starts(mode: int) -> list[tuple[int, int, int]]:
    """How a token starts: the bits used, the length of a copy or else 0, and the literal."""
    plain = ((byte, byte, 8) for byte in range(256))
    meanings = []
    for byte, code, size in _huffman(_LITERAL_CODES) if mode == _CODED else plain:
        used = 1 + size
        meanings.append((code << 1, used, (used, 0, byte)))
    for symbol, code, size in _huffman(_LENGTH_CODES):
        used = 1 + size + _EXTRA_BITS[symbol]
        for extra in range(2 ** _EXTRA_BITS[symbol]):
            start = 1 | code << 1 | extra << (1 + size)
            meanings.append((start, used, (used, _LEAST_LENGTHS[symbol] + extra, 0)))
    return _table(_START_BITS, meanings)


@cache
def _distances(low_bits: int) -> list[tuple[int, int]]:
    """The bits used, and the distance. Its high bits have a code, and its low bits follow."""
    meanings = []
    for high, code, size in _huffman(_DISTANCE_CODES):
        used = size + low_bits
        for low in range(2**low_bits):
            distance = (high << low_bits) + low + 1
            meanings.append((code | low << size, used, (used, distance)))
    return _table(_DISTANCE_BITS, meanings)
