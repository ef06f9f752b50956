"""Opens a file of tables in any format that evsim reads. The format is told by the content."""

import gzip
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from evsim.errors import EvsimError, suggest
from evsim.files.cells import Cells
from evsim.files.encoding import decode
from evsim.files.formats.book import MAX_UNPACKED_BYTES, Book, check_unpacked_size, refusing_damage
from evsim.files.formats.foreign import refuse_foreign, refuse_foreign_text
from evsim.files.formats.frame import is_parquet, parquet_book
from evsim.files.formats.markup import is_xml, xml_book
from evsim.files.formats.matlab import is_matlab, matlab_book
from evsim.files.formats.mdf import is_mdf, mdf_book
from evsim.files.formats.nested import nested_book
from evsim.files.formats.sections import sections
from evsim.files.formats.workbook import is_workbook, workbook_book
from evsim.files.headers import fold
from evsim.files.layout import SEPARATORS, find_layout, find_separator
from evsim.files.numbers import Notation, marks_in
from evsim.files.reading import read_bytes
from evsim.files.schema import DecimalMark, located
from evsim.files.table import CellTable, Table

_BINARY_FORMATS = (
    (is_workbook, workbook_book),
    (is_matlab, matlab_book),
    (is_mdf, mdf_book),
    (is_parquet, parquet_book),
)


def read_table(
    path: Path, *, sheet: str | int | None = None, decimal: DecimalMark | None = None
) -> Table:
    """`sheet` is a name or a number from 1, by default the first with numbers; text has none.

    `decimal` settles numbers such as 1,234.
    """
    content = read_bytes(path)
    with located(path):
        return next(tables_in(open_book(content, decimal), sheet))


def open_book(content: bytes, decimal: DecimalMark | None = None) -> Book:
    content = unzipped(content)
    for is_format, open_format in _BINARY_FORMATS:
        if is_format(content):
            return replace(open_format(content), decimal=decimal)
    refuse_foreign(content)
    text, encoding = decode(content)
    if not text or text.isspace():
        raise EvsimError("the file is empty.")
    if is_xml(text):
        return xml_book(text)
    if book := nested_book(text):
        return book
    refuse_foreign_text(text)
    parts = sections(text) or {"": lambda: text}
    read = partial(_text_table, encoding=encoding, decimal=decimal)
    return Book("text", {name: partial(read, part) for name, part in parts.items()})


def tables_in(book: Book, sheet: str | int | None = None) -> Iterator[Table]:
    """The chosen sheet, or each one that has numbers. There is at least one, or an error."""
    names = tuple(book.sheets)
    if names == ("",):
        yield _table(book, "", ())
        return
    if sheet is not None:
        yield _table(book, _sheet_name(names, sheet), names)
        return
    found = False
    for name in names:
        content = book.sheets[name]()
        try:
            table = _as_table(content, book, name, names)
        except EvsimError:
            continue
        found = True
        yield table
    if not found:
        raise EvsimError(f"there is no table of numbers in this {book.form}. {book.limits}".strip())


def _table(book: Book, name: str, names: tuple[str, ...]) -> Table:
    content = book.sheets[name]()
    try:
        return _as_table(content, book, name, names)
    except EvsimError as error:
        raise EvsimError(f'sheet "{name}": ' * bool(name) + str(error)) from None


def _as_table(content: Cells | Table, book: Book, sheet: str, sheets: tuple[str, ...]) -> Table:
    if isinstance(content, Table):
        content.sheet, content.sheets = sheet, sheets
        content.constants = book.constants
        return content
    layout = find_layout(content)
    if content.text_marks is None:
        # Cells that were numbers at their source have decimal points.
        notation = Notation(marks_in(cell for row in layout.sample for cell in row) | {"."})
    else:
        notation = _notation(content.text_marks, book.decimal, doubts_point=True)
    return CellTable(content, layout, notation, book.form, sheet, sheets)


def _text_table(part: Callable[[], str], encoding: str, decimal: DecimalMark | None) -> Table:
    text = part()
    separator = find_separator(text)
    cells = Cells(text, separator)
    layout = find_layout(cells)
    marks = marks_in(cell for row in layout.sample for cell in row)
    notation = _notation(marks, decimal, doubts_point=separator == ";")
    return CellTable(cells, layout, notation, f"{encoding}, {SEPARATORS[separator]}")


def _notation(marks: frozenset[str], decimal: DecimalMark | None, doubts_point: bool) -> Notation:
    """Where both marks are in use, each column has to prove its own."""
    if decimal:
        return Notation(frozenset("," if decimal == "comma" else "."))
    return Notation(frozenset(), True) if len(marks) > 1 else Notation(marks, doubts_point)


def _sheet_name(names: tuple[str, ...], wanted: str | int) -> str:
    spellings = {fold(name).strip(): name for name in names}
    numbered = {str(number): name for number, name in enumerate(names, 1)}
    name = wanted if wanted in names else (spellings | numbered).get(fold(str(wanted)).strip())
    if name is None:
        raise EvsimError(f'there is no sheet "{wanted}". {suggest(str(wanted), names):.1000}')
    return str(name)


def unzipped(content: bytes) -> bytes:
    if not content.startswith(b"\x1f\x8b"):
        return content

    with refusing_damage("gzip file"):
        plain = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED_BYTES + 1)
    check_unpacked_size(len(plain))
    return plain
