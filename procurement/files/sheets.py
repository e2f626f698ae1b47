"""Named columns out of a CSV or TSV file, a workbook or a DataFrame."""

import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from .text import MOST_BYTES, decode, read_bytes, too_large

NumberedRow: TypeAlias = tuple[Any, Sequence[Any]]

DELIMITERS = ",;\t|"
#: How far down the header may be.
HEADER_ROWS = 50
#: Counts empty cells too, which a workbook can hold by the billion in a few bytes.
MOST_CELLS = 20_000_000


class Table(NamedTuple):
    name: str
    #: Each row's number, as its owner sees it, and the cells of the wanted columns.
    rows: list[NumberedRow]
    delimiter: str | None = None

    def error(self, row: Any, cause: str) -> ValueError:
        return ValueError(f"{self.name}, row {row}: {cause}")


class SpreadsheetError(NamedTuple):
    """A cell such as #N/A, which must not pass for a name."""

    code: str

    def __repr__(self) -> str:
        return self.code


def read_table(source: Any, columns: Sequence[str], encoding: str | None) -> Table:
    if hasattr(source, "itertuples"):
        return _from_frame(source, columns)
    if not isinstance(source, str | os.PathLike):
        raise ValueError(f"expected a path or a DataFrame, not {type(source).__name__}")
    name, data = os.fspath(source), read_bytes(source)
    if data.startswith(b"PK\x03\x04"):
        return _from_workbook(name, data, columns)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError(f"{name}: an old or password-protected Excel file; save it as xlsx or CSV")
    return _from_text(name, decode(data, name, encoding), columns)


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _headings(cells: Iterable[Any]) -> list[str]:
    """Lower case, and without a unit such as "(EUR)"."""
    texts = ("" if cell is None else str(cell)[:200] for cell in cells)
    return [re.split(r"[(\[]", text)[0].strip().casefold() for text in texts]


def _no_header(name: str, columns: Sequence[str], candidates: list[NumberedRow]) -> ValueError:
    wanted = ", ".join(columns)
    number, cells = max(
        candidates, key=lambda row: len({*columns} & {*_headings(row[1])}), default=(0, [])
    )
    missing = [column for column in columns if column not in _headings(cells)]
    if len(missing) == len(columns):
        return ValueError(f"{name}: found no header row with the columns {wanted}")
    return ValueError(f"{name}, row {number}: no column {missing[0]!r}; the header needs {wanted}")


def _find_header(rows: list[NumberedRow], columns: Sequence[str]) -> NumberedRow | None:
    return next((row for row in rows if {*columns} <= {*_headings(row[1])}), None)


def _select(
    table: Table, header: NumberedRow, body: Iterable[NumberedRow], columns: Sequence[str]
) -> Table:
    headings = _headings(header[1])
    for column in columns:
        if headings.count(column) > 1:
            raise table.error(header[0], f"there is more than one column {column!r}")
    places = [headings.index(column) for column in columns]
    width = max(at for at, cell in enumerate(header[1]) if not is_blank(cell)) + 1
    for number, cells in body:
        if all(map(is_blank, cells)):
            continue
        if not all(map(is_blank, cells[width:])):
            advice = f"; put quotes round a cell that holds {table.delimiter!r}"
            raise table.error(
                number, f"more cells than headings{advice if table.delimiter else ''}"
            )
        table.rows.append((number, [cells[at] if at < len(cells) else None for at in places]))
    return table


def _from_text(name: str, text: str, columns: Sequence[str]) -> Table:
    lines = io.StringIO(text)
    candidates: list[NumberedRow] = []
    for number, line in enumerate(islice(lines, HEADER_ROWS), 1):
        for delimiter in DELIMITERS:
            cells = next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True))
            candidates.append((number, cells))
            if _find_header(candidates[-1:], columns):
                table = Table(name, [], delimiter)
                # The csv module's limit on a cell is global, so put it back.
                earlier_limit = csv.field_size_limit(MOST_BYTES)
                try:
                    return _select(table, (number, cells), _records(table, lines, number), columns)
                finally:
                    csv.field_size_limit(earlier_limit)
    raise _no_header(name, columns, candidates)


def _records(table: Table, lines: Iterable[str], number: int) -> Iterator[NumberedRow]:
    delimiter = table.delimiter or ","
    # Strict parsing catches an unclosed quote, but would also refuse spaces after a closed one.
    padding = re.compile(f'(?<=") +(?={re.escape(delimiter)}|$)')
    trimmed = (padding.sub("", line) if '" ' in line else line for line in lines)
    try:
        for cells in csv.reader(trimmed, delimiter=delimiter, skipinitialspace=True, strict=True):
            number += 1
            yield number, cells
    except csv.Error:
        raise table.error(
            number + 1, "a quotation mark is not closed where its cell ends"
        ) from None


def _from_workbook(name: str, data: bytes, columns: Sequence[str]) -> Table:
    tables, candidates = [], []
    for title, rows in _worksheets(name, data).items():
        candidates += rows[:HEADER_ROWS]
        if header := _find_header(rows[:HEADER_ROWS], columns):
            table = Table(f"{name}, sheet {title!r}", [])
            tables.append(_select(table, header, rows[header[0] :], columns))
    if not tables:
        raise _no_header(name, columns, candidates)
    if len(tables) > 1:
        raise ValueError(f"{tables[0].name} and {tables[1].name} have the same columns; keep one")
    return tables[0]


def _worksheets(name: str, data: bytes) -> dict[str, list[NumberedRow]]:
    import openpyxl

    sheets: dict[str, list[NumberedRow]] = {}
    cells_read = 0
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MOST_BYTES:
                raise OverflowError(too_large(name))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            for sheet in openpyxl.load_workbook(io.BytesIO(data), True, data_only=True).worksheets:
                sheet.reset_dimensions()  # some programs record them wrongly
                rows = sheets[sheet.title] = []
                for number, row in enumerate(sheet.iter_rows(), 1):
                    cells_read += max(len(row), 10)
                    if cells_read > MOST_CELLS:
                        raise OverflowError(f"{name}: spans more than {MOST_CELLS:,} cells")
                    rows.append((number, [_shown(cell) for cell in row]))
    except OverflowError as error:
        raise ValueError(str(error)) from None
    except Exception as error:  # openpyxl lets out whatever its zip and XML readers raise
        raise ValueError(f"{name}: not a readable xlsx workbook ({error})") from None
    return sheets


def _shown(cell: Any) -> Any:
    if cell.value is None:
        return None
    if cell.data_type == "e":
        return SpreadsheetError(cell.value)
    if type(cell.value) is int and re.fullmatch("00+", cell.number_format):
        return str(cell.value).zfill(len(cell.number_format))  # 7, shown as 007
    return cell.value


def _from_frame(frame: Any, columns: Sequence[str]) -> Table:
    labels = frame.index.tolist()
    if {*_headings(frame.index.names)} & ({*columns} - {*_headings(frame.columns)}):
        frame = frame.reset_index()
    header = ("of headings", list(frame.columns))
    if not _find_header([header], columns):
        raise _no_header("the DataFrame", columns, [header])
    cells = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    return _select(Table("the DataFrame", []), header, zip(labels, cells, strict=True), columns)
