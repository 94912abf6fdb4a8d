"""The one place where users' files are opened and decoded."""

import codecs
import os
import tomllib
from pathlib import Path
from typing import Any

from mcmodel.errors import InputError, blaming
from mcmodel.limits import MAX_FILE_BYTES

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    """A file's content, if it is within the size limit."""
    with blaming(path):
        try:
            with Path(path).open("rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)
        except FileNotFoundError:
            raise InputError("there is no such file.") from None
        except (OSError, ValueError) as error:
            raise InputError(f"cannot be read: {getattr(error, 'strerror', error)}.") from None
        if len(data) > MAX_FILE_BYTES:
            raise InputError(f"is larger than the limit of {MAX_FILE_BYTES // 10**6} MB a file.")
    return data


def decode(data: bytes) -> str:
    """Text from UTF-8, UTF-16, UTF-32 or a legacy code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def parse_toml(data: bytes | str) -> dict[str, Any]:
    """The tables of a TOML file."""
    try:
        return tomllib.loads(decode(data) if isinstance(data, bytes) else data)
    except ValueError as error:
        raise InputError(f"is not valid TOML: {error}.") from None
    except RecursionError:
        raise InputError("is nested too deeply to read.") from None
