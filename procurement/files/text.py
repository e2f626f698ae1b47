"""From a path to text: the size limit, gzip, and the encoding."""

import codecs
import gzip
import os
import re
import warnings
import zlib
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]

#: The most that is read from one file, after unpacking.
MOST_BYTES = 64 * 2**20

BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def too_large(name: PathLike) -> ValueError:
    return ValueError(f"{name}: larger than the limit of {MOST_BYTES // 2**20} MiB, unpacked")


def read_bytes(path: PathLike) -> bytes:
    try:
        with open(path, "rb") as file:
            packed = file.peek(2)[:2] == b"\x1f\x8b"
            data = (gzip.GzipFile(fileobj=file) if packed else file).read(MOST_BYTES + 1)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise ValueError(f"{path}: the gzip file is damaged or cut off") from None
    except OSError as error:
        raise ValueError(f"{path}: cannot be read ({error.strerror})") from None
    if len(data) > MOST_BYTES:
        raise too_large(path)
    return data


def decode(data: bytes, name: PathLike, encoding: str | None = None) -> str:
    """The text, with newlines as ``\\n``. `encoding` is for files that are not Unicode."""
    try:
        "".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f"unknown encoding {encoding!r}") from None
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        row = data.count(b"\n", 0, error.start) + 1
        if marked:
            raise ValueError(f"{name}, row {row}: not valid {marked}") from None
        text = _decode_code_page(data, f"{name}, row {row}", encoding)
    if "\0" in text:
        raise ValueError(f"{name}: not a text file; save it as CSV or xlsx")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_code_page(data: bytes, where: str, encoding: str | None) -> str:
    advice = "save it as UTF-8, or name its encoding (--encoding cp1250, cp1251, ...)"
    # Western text has accents here and there; other scripts fill whole words with high bytes.
    if encoding is None and re.search(rb"[\xa1-\xff]{3}|(?:[\x81-\x9f][\x40-\xfc]){3}", data):
        raise ValueError(f"{where}: neither Unicode nor Western European text; {advice}")
    try:
        text = data.decode(encoding or "cp1252")
    except UnicodeDecodeError:
        raise ValueError(f"{where}: neither Unicode nor {encoding or 'cp1252'}; {advice}") from None
    if encoding is None:
        warnings.warn(f"{where}: read as Windows-1252; if names look wrong, {advice}", stacklevel=2)
    return text
