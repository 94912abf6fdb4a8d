"""Columns that travel inside the update's own message.

Bokeh sends each array as two more websocket messages and encodes a list item by item. A redraw holds about a
hundred short columns, so that overhead outweighs the data, on the server and in the browser.
"""

import base64
import gzip
import sys
from typing import Any

import numpy as np
from bokeh.core.serialization import Serializable

from dashboard.plotting.sources import Columns


class _Numbers(np.ndarray, Serializable):
    def to_serializable(self, serializer: Any) -> dict[str, Any]:
        data = base64.b64encode(gzip.compress(self.tobytes(), compresslevel=0, mtime=1)).decode()
        array = {"type": "bytes", "data": data}
        return {
            "type": "ndarray",
            "array": array,
            "shape": [len(self)],
            "dtype": self.dtype.name,
            "order": sys.byteorder,
        }


class _Plain(list[Any], Serializable):
    """Words or finite numbers, which need no encoding."""

    def to_serializable(self, serializer: Any) -> list[Any]:
        return list(self)


def _packed(column: Any) -> Any:
    if isinstance(column, np.ndarray):
        return column.view(_Numbers)
    return [_packed(item) for item in column] if column and isinstance(column[0], np.ndarray) else _Plain(column)


def for_sending(table: Columns) -> Columns:
    return {name: _packed(column) for name, column in table.items()}
