"""Reads the real arrays of a MATLAB file of version 7.3, which is HDF5."""

import io
from collections.abc import Iterator
from typing import Any

from evsim.files.formats.book import check_unpacked_size, library, refusing_damage, unit_variable
from evsim.units import Array

_FORM = "MATLAB file of version 7.3"
_NUMERIC = ("double", "single", "int", "uint")
_DEEPEST = 30
# What a variable counts for at least, so that references in a circle meet the limit.
_LEAST_BYTES = 4096


def hdf5_arrays(content: bytes) -> dict[str, Array]:
    h5py = library("h5py", _FORM)
    with refusing_damage(_FORM), h5py.File(io.BytesIO(content), "r") as file:
        return dict(_Reader(h5py, file).arrays(file, "", 0))


class _Reader:
    """Follows no link or storage that leads to another file."""

    def __init__(self, h5py: Any, file: Any) -> None:
        self.h5py, self.file, self.unpacked = h5py, file, 0

    def arrays(self, node: Any, name: str, depth: int) -> Iterator[tuple[str, Array]]:
        self._count(_LEAST_BYTES)
        if depth > _DEEPEST or {"MATLAB_sparse", "MATLAB_empty"} & set(node.attrs):
            return
        if isinstance(node, self.h5py.Group):
            for key in node:
                if key[0] != "#" and isinstance(node.get(key, getlink=True), self.h5py.HardLink):
                    yield from self.arrays(node[key], f"{name}.{key}".lstrip("."), depth + 1)
        elif not (node.is_virtual or node.external):
            yield from self._dataset(node, name, depth)

    def _dataset(self, node: Any, name: str, depth: int) -> Iterator[tuple[str, Array]]:
        kind = node.attrs.get("MATLAB_class", b"double")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if self.h5py.check_ref_dtype(node.dtype):
            self._count(8 * node.size)
            parent, _, field = (name, "", "") if kind == "cell" else name.rpartition(".")
            for number, reference in enumerate(node[()].ravel(), 1):
                item = ".".join(filter(None, [parent, str(number) * (node.size > 1), field]))
                yield from self.arrays(self.file[reference], item, depth + 1)
        elif kind == "char" and node.size < _LEAST_BYTES:
            yield from unit_variable(name, "".join(map(chr, node[()].ravel()))).items()
        elif kind.startswith(_NUMERIC) and node.dtype.kind in "iuf" and node.size:
            self._count(8 * node.size)
            # MATLAB stores its columns first.
            yield name, node[()].T.squeeze().astype(float)

    def _count(self, size: int) -> None:
        self.unpacked += size
        check_unpacked_size(self.unpacked)
