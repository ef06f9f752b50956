"""Reads the real arrays of a MATLAB file (versions 5 to 7.3) as sheets. Objects are passed over.

SciPy's `loadmat` is not used: a damaged file crashes the interpreter in it, and it unpacks
without a limit.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np

from evsim.files.formats.book import (
    MAX_UNPACKED_BYTES,
    Book,
    book_of_variables,
    check_unpacked_size,
    refusing_damage,
    unit_variable,
)
from evsim.files.formats.matlab_hdf5 import hdf5_arrays
from evsim.units import Array

_FORM = "MATLAB file"
_OBJECTS = "Objects, such as a table or a timeseries, are not read: save their columns as vectors."
_HEADER_BYTES = 128
_BYTE_ORDERS = {b"IM": "<", b"MI": ">"}
# The codes of MathWorks' "MAT-File Format", for data types and then for array classes.
_NUMBERS = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_MATRIX, _COMPRESSED = 14, 15
_CELL, _STRUCT, _CHARACTERS, _NUMERIC = 1, 2, 4, range(6, 16)
_COMPLEX = 0x800


def is_matlab(content: bytes) -> bool:
    return content.startswith(b"MATLAB ") and content[126:_HEADER_BYTES] in _BYTE_ORDERS


def matlab_book(content: bytes) -> Book:
    """Of every real vector and matrix, by its dotted name within structs: `dc.speed`."""
    if content.startswith(b"MATLAB 7.3"):
        return book_of_variables(_FORM, hdf5_arrays(content), _OBJECTS)
    with refusing_damage(_FORM):
        reader = _Reader(_BYTE_ORDERS[content[126:_HEADER_BYTES]])
        arrays = dict(reader.variables(memoryview(content)[_HEADER_BYTES:]))
    return book_of_variables(_FORM, arrays, _OBJECTS)


class _Reader:
    def __init__(self, order: str) -> None:
        self.order = order
        self.unpacked = 0

    def variables(self, data: memoryview) -> Iterator[tuple[str, Array]]:
        for kind, body in self._elements(data):
            if kind == _COMPRESSED:
                stream = zlib.decompressobj()
                plain = stream.decompress(body, MAX_UNPACKED_BYTES - self.unpacked + 1)
                self._count(len(plain))
                if not stream.eof:
                    raise ValueError("a variable is cut short")
                yield from self.variables(memoryview(plain))
            elif kind == _MATRIX:
                yield from self._arrays(body, "")

    def _count(self, size: int) -> None:
        self.unpacked += size
        check_unpacked_size(self.unpacked)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        while len(data) >= 8:
            kind, size = struct.unpack_from(f"{self.order}II", data)
            if kind >> 16:
                # Up to four bytes share the tag's own eight.
                yield kind & 0xFFFF, data[4 : 4 + (kind >> 16)]
                data = data[8:]
            elif kind == 0 or 8 + size > len(data):
                raise ValueError("a variable is cut short")
            else:
                yield kind, data[8 : 8 + size]
                data = data[8 + size + (0 if kind == _COMPRESSED else -size % 8) :]

    def _numbers(self, element: tuple[int, memoryview]) -> Array:
        stored = np.frombuffer(element[1], self.order + _NUMBERS[element[0]])
        self._count(stored.size * 8 - stored.nbytes)
        with np.errstate(invalid="ignore"):
            return stored.astype(float)

    def _arrays(self, body: memoryview, name: str) -> Iterator[tuple[str, Array]]:
        parts = self._elements(body)
        flags = int(self._numbers(next(parts))[0]) if len(body) else 0
        if flags & 0xFF not in (_CELL, _STRUCT, _CHARACTERS, *_NUMERIC) or flags & _COMPLEX:
            return
        shape = [int(size) for size in self._numbers(next(parts))]
        own_name = _text(next(parts)[1])
        name = name or own_name
        if flags & 0xFF == _CHARACTERS:
            # In one byte a letter or two: the units that are known have no others.
            letters = b"".join(bytes(part[:200]) for _, part in parts).replace(b"\0", b"")
            yield from unit_variable(name, letters.decode("latin-1")).items()
            return
        if flags & 0xFF in _NUMERIC:
            array = self._numbers(next(parts)).reshape(shape, order="F").squeeze()
            if name and array.size:
                yield name, array
            return
        fields = [""]
        if flags & 0xFF == _STRUCT:
            length, names = max(int(self._numbers(next(parts))[0]), 1), next(parts)[1]
            fields = [f".{_text(names[at : at + length])}" for at in range(0, len(names), length)]
        for position, (_, member) in enumerate(parts):
            item, field = divmod(position, len(fields))
            number = f".{item + 1}" if max(shape) > 1 else ""
            yield from self._arrays(member, f"{name}{number}{fields[field]}")


def _text(data: memoryview) -> str:
    return bytes(data).partition(b"\0")[0].decode("latin-1")
