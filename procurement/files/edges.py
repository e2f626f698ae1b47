"""Edge lists: a source and a target on each line."""

import csv
import re
import warnings
from collections import Counter
from typing import Any

from .text import PathLike, decode, read_bytes

SOURCE_HEADINGS = {"source", "src", "from", "fromnodeid", "fromnode", "voter", "seller", "node1"}
TARGET_HEADINGS = {"target", "dst", "to", "tonodeid", "tonode", "candidate", "item", "node2"}
HEADER_ROWS = 20
#: A column that once held floats is saved as 1.0, 2.0, ...
WHOLE_NUMBER = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:\.0+)?")
#: At the start of a line, one of these would pass for a comment.
SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NAME\?|(?:DIV/0|NULL|NUM|REF|VALUE)!)")


def read_edges(path: PathLike, encoding: str | None = None) -> list[tuple[Any, Any]]:
    """The distinct edges, sorted. Ids are integers if all are written as such, or else text."""
    lines = [
        (number, line.strip(" "))
        for number, line in enumerate(decode(read_bytes(path), path, encoding).split("\n"), 1)
        if line.strip(" \t,;") and not _is_comment(line.lstrip())
    ]
    if not lines:
        raise ValueError(f"{path}: holds no edges")
    sample = [line.strip() for _, line in lines[:1000]]
    delimiter = next(
        (d for d in "\t;," if 2 * sum(d in line for line in sample) > len(sample)), " "
    )
    rows = [(number, _fields(line, delimiter, f"{path}, row {number}")) for number, line in lines]
    source, target, rows = _without_header(rows, path)
    if not rows:
        raise ValueError(f"{path}: holds no edges")

    [(width, _)] = Counter(len(fields) for _, fields in rows).most_common(1)
    edges: dict[tuple[str, str], int] = {}
    for number, fields in rows:
        if len(fields) <= max(source, target) or not (fields[source] and fields[target]):
            raise ValueError(f"{path}, row {number}: an edge needs a source and a target")
        if delimiter == " " and (
            len(fields) != width or _has_words(fields[max(source, target) + 1 :])
        ):
            raise ValueError(
                f"{path}, row {number}: cannot tell which of {len(fields)} fields are the ids; "
                "if ids hold spaces, separate them with tabs or commas"
            )
        edges.setdefault((fields[source], fields[target]), number)
    return _with_ids(edges, path)


def _is_comment(line: str) -> bool:
    return line.startswith(("#", "%", "//")) and not SPREADSHEET_ERROR.match(line)


def _with_ids(row_of: dict[tuple[str, str], int], path: PathLike) -> list[tuple[Any, Any]]:
    nodes = {node for edge in row_of for node in edge}
    numbers = {node: int(found[1]) for node in nodes if (found := WHOLE_NUMBER.fullmatch(node))}
    if len(numbers) == len(nodes):
        return sorted({(numbers[u], numbers[v]) for u, v in row_of})
    odd = [(row, node) for edge, row in row_of.items() for node in edge if node not in numbers]
    for row, node in odd:
        if SPREADSHEET_ERROR.fullmatch(node):
            raise ValueError(f"{path}, row {row}: {node} is a spreadsheet error, not an id")
    if 2 * len(numbers) > len(nodes):
        row, node = odd[0]
        warnings.warn(f"{path}, row {row}: most ids are numbers, but {node!r} is not", stacklevel=2)
    return sorted(row_of)


def _has_words(fields: list[str]) -> bool:
    return bool(fields) and fields[0][:1].isalpha()


def _fields(line: str, delimiter: str, where: str) -> list[str]:
    if '"' not in line:
        return line.split() if delimiter == " " else [x.strip() for x in line.split(delimiter)]
    try:
        reader = csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True)
        return [field.strip() for field in next(reader)]
    except csv.Error:
        raise ValueError(f"{where}: a quotation mark is not closed where its id ends") from None


def _without_header(
    rows: list[tuple[int, list[str]]], path: PathLike
) -> tuple[int, int, list[tuple[int, list[str]]]]:
    """The columns of source and target, and the rows that are edges."""
    for at, (_, fields) in enumerate(rows[:HEADER_ROWS]):
        headings = [re.sub(r"[\W_]", "", field.casefold()) for field in fields]
        sources = [i for i, heading in enumerate(headings) if heading in SOURCE_HEADINGS]
        targets = [i for i, heading in enumerate(headings) if heading in TARGET_HEADINGS]
        if sources and targets:
            return sources[0], targets[0], rows[at + 1 :]
    number, first = rows[0]
    later = {node for _, fields in rows[1:] for node in fields[:2]}
    if later and later.isdisjoint(first[:2]) and not any(map(str.isdigit, first[:2])):
        if all(map(str.isdigit, later)):
            return 0, 1, rows[1:]
        warnings.warn(
            f"{path}, row {number}: read as an edge; if it is a header, start it with #",
            stacklevel=2,
        )
    return 0, 1, rows
