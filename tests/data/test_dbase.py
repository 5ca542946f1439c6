"""DBF and .dbc: their packing, their checksum and their code page."""

import gzip
import io
import struct
import zipfile
import zlib

import numpy as np
import pytest

from msirv_fenicsx.data.tables import dbase, dcl
from msirv_fenicsx.data.tables.receipt import Faults
from msirv_fenicsx.data.tables.rows import read_rows, stream
from msirv_fenicsx.errors import InputError

WIDTH = 20
HEADER = 32 + 32 + 1
NAMES = ["SÃO JOSÉ", "VILA SUÍÇA", "Maricá", "Conceição"]


def dbf(cells, driver=0, name=b"BAIRRO"):
    """One column of text, given as bytes."""
    header = struct.pack("<4BIHH17xB2x", 3, 124, 1, 1, len(cells), HEADER, 1 + WIDTH, driver)
    header += struct.pack("<11sc4xB15x", name, b"C", WIDTH) + b"\r"
    return header + b"".join(b" " + cell.ljust(WIDTH) for cell in cells) + b"\x1a"


def dbc(plain):
    """In DCL's plainest form: a 0 bit before each byte, and an end mark."""
    body = np.frombuffer(plain[HEADER:], np.uint8)
    bits = np.unpackbits(body[:, None], axis=1, bitorder="little")
    bits = np.append(np.pad(bits, ((0, 0), (1, 0))), [1] + [0] * 7 + [1] * 8)
    packed = b"\0\6" + np.packbits(bits, bitorder="little").tobytes()
    return plain[:HEADER] + struct.pack("<I", zlib.crc32(plain)) + packed


def flipped(content, bit):
    damaged = bytearray(content)
    damaged[bit // 8] ^= 1 << bit % 8
    return bytes(damaged)


def held(path):
    return [row.cells[0] for row in read_rows(path)[0][1:]]


def streamed(path):
    header = read_rows(path, whole=False)[0][0]
    return [cell for _, (cells,), _ in stream(path, header, [0], "", Faults()) for cell in cells]


TEXT = b"Dengue, dengue: " + b"-" * 600 + "Conceição; de Dengue".encode()


@pytest.mark.parametrize(
    ("packed", "plain"),
    [
        ("00048224258f807f", b"AIAIAIAIAIAIA"),  # The example in blast.c.
        # Packed by the library dclimplode: plain literals, and coded ones.
        (
            "000588947173a64e191620c8fa430788162d01fc87a07230e48d9b3165d20c3b356cd49b9dcb0c48956fc03f",
            TEXT,
        ),
        (
            "010642dba0ca36bea7f707342f9506f01f049503916e306c0b480084400220d581d15dd657f70ef807",
            TEXT,
        ),
    ],
    ids=["example", "plain", "coded"],
)
@pytest.mark.parametrize("block", [4, 2**14])
def test_what_others_packed(monkeypatch, packed, plain, block):
    monkeypatch.setattr(dcl, "_BLOCK", block)
    assert b"".join(dcl.unpack(io.BytesIO(bytes.fromhex(packed)))) == plain


def test_a_real_dbc(shared, monkeypatch):
    monkeypatch.setattr(dcl, "_BLOCK", 64)  # Copies reach back over many blocks.
    header, *rows = (row.cells for row in read_rows(shared / "cases/sids.dbc")[0])
    deaths = sum(int(row[header.index("SID74")]) for row in rows)
    assert (len(rows), deaths) == (100, 667)


def test_no_flipped_bit_changes_what_a_real_dbc_says(shared, tmp_path):
    content = (shared / "cases/sids.dbc").read_bytes()
    path = tmp_path / "sids.dbc"
    path.write_bytes(content)
    right = read_rows(path)
    sizes = range(8 * 4, 8 * 12)
    checksum_and_mode = range(8 * 481, 8 * 487)
    for bit in [*sizes, *checksum_and_mode, *range(0, 8 * len(content), 211)]:
        path.write_bytes(flipped(content, bit))
        try:
            assert read_rows(path) == right  # A copy may find the same bytes elsewhere.
        except InputError as error:
            assert str(path) in str(error)


@pytest.mark.parametrize("read", [held, streamed])
@pytest.mark.parametrize(
    "byte", [4, 33, HEADER, HEADER + 4, -30], ids=["rows", "name", "sum", "mode", "last rows"]
)
def test_a_damaged_dbc_is_refused(tmp_path, read, byte):
    content = dbc(dbf([b"CENTRO"] * 1002))
    path = tmp_path / "DENGBR24.dbc"
    path.write_bytes(content)
    assert read(path) == ["CENTRO"] * 1002
    path.write_bytes(flipped(content, 8 * (byte % len(content)) + 1))
    with pytest.raises(InputError, match=r"DENGBR24\.dbc is .*damaged.*Download it again"):
        read(path)


def test_a_dbc_with_no_checksum_and_a_dbf_under_its_name_are_read(tmp_path):
    plain = dbf([b"CENTRO"])
    for content in plain, plain[:HEADER] + bytes(4) + dbc(plain)[HEADER + 4 :]:
        (tmp_path / "a.dbc").write_bytes(content)
        assert held(tmp_path / "a.dbc") == ["CENTRO"]


def test_a_full_disk_is_not_called_damage(tmp_path):
    class Full(io.BytesIO):
        name = "/scratch/private/table.dbf"

        def write(self, _):
            raise OSError(28, "No space left on device")

    with pytest.raises(InputError, match=r"in /scratch \(No space.*TMPDIR"):
        dbase._append(Full(), b"rows", tmp_path / "a.dbc")


@pytest.mark.parametrize("read", [held, streamed])
@pytest.mark.parametrize("pack", [bytes, dbc])
@pytest.mark.parametrize(
    ("driver", "page", "names"),
    [
        (0x02, "cp850", NAMES),
        (0x01, "cp437", ["Maricá", "JOSÉ", "Peña ½"]),
        (0x24, "cp860", NAMES),
        (0x03, "cp1252", [*NAMES, "Olho d’Água"]),
        (0xC8, "cp1250", ["Łódź"]),
        # Not stated.
        (0x00, "cp1252", NAMES),
        (0x00, "cp1252", ["VILA\xa0NOVA"]),
        (0x57, "cp850", NAMES),
        (0x00, "utf-8", [*NAMES, "Łask", "Sul – 2"]),
        # Stated wrongly.
        (0x02, "utf-8", NAMES),
        (0x01, "cp1252", NAMES),
    ],
)
def test_the_code_page_of_the_header(tmp_path, read, pack, driver, page, names):
    path = tmp_path / "a.dbf"
    path.write_bytes(pack(dbf([name.encode(page) for name in names], driver)))
    assert read(path) == names


def test_a_columns_name_is_in_the_code_page_too(tmp_path):
    path = tmp_path / "a.dbf"
    path.write_bytes(dbf([b"SUL"], 0x02, "REGIÃO".encode("cp850")))
    assert read_rows(path)[0][0].cells == ("REGIÃO",) and streamed(path) == ["SUL"]


@pytest.mark.parametrize("where", ["beside", "capitals", "gzip", "zip"])
@pytest.mark.parametrize(
    ("cpg", "page"),
    [
        (b"860", "cp860"),
        (b"OEM 860\r\n", "cp860"),
        (b"\xef\xbb\xbfIBM860", "cp860"),
        (b"88591", "latin-1"),
        (b"UTF-8", "utf-8"),
        (b"no such page", "mac_roman"),
        (b"hex", "mac_roman"),
    ],
)
def test_a_cpg_that_names_a_page_overrules_the_header(tmp_path, where, cpg, page):
    content = dbf([name.encode(page) for name in NAMES], driver=0x04)
    path = tmp_path / {"gzip": "a.dbf.gz", "zip": "b.zip"}.get(where, "a.dbf")
    if where == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("lists/other.cpg", "1251")
            archive.writestr("lists/a.dbf", content)
            archive.writestr("lists/A.CPG", cpg)
    else:
        path.write_bytes(gzip.compress(content) if where == "gzip" else content)
        (tmp_path / ("a.CPG" if where == "capitals" else "a.cpg")).write_bytes(cpg)
    assert held(path) == streamed(path) == NAMES
