"""Arrays and plain values as one compressed text, which a workbook can hold in its cells."""

import json
from base64 import b64decode, b64encode
from collections.abc import Mapping
from dataclasses import fields
from io import BytesIO
from typing import Any
from zipfile import BadZipFile, ZipFile
from zlib import error as ZlibError

import numpy as np

from lotwise.problem.plan import Plan
from lotwise.stability.memory import Remembered

MOST_BYTES = 2_000_000_000  # unpacked; a workbook from elsewhere could otherwise fill the memory
_PLAIN, _PLAN = "plain values", "plan."


def pack(values: Mapping[str, object]) -> str:
    """Each value is an array, or something that JSON can hold."""
    arrays: dict[str, Any] = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    plain = json.dumps({name: value for name, value in values.items() if name not in arrays})
    arrays[_PLAIN] = np.frombuffer(plain.encode(), np.uint8)
    np.savez_compressed(packed := BytesIO(), **arrays)
    return b64encode(packed.getvalue()).decode()


def unpack(text: str) -> dict[str, Any]:
    """What was packed. Raises ValueError if the text is damaged."""
    try:
        packed = BytesIO(b64decode(text, validate=True))
        if sum(entry.file_size for entry in ZipFile(packed).infolist()) > MOST_BYTES:
            raise ValueError("The text is too large.")
        packed.seek(0)
        arrays = dict(np.load(packed, allow_pickle=False))
        return json.loads(arrays.pop(_PLAIN).tobytes()) | arrays
    except (BadZipFile, EOFError, KeyError, MemoryError, OSError, TypeError, ZlibError) as error:
        raise ValueError("The text is damaged.") from error


def plan_as_text(previous: Remembered) -> str:
    decisions = {_PLAN + name: values for name, values in vars(previous.plan).items()}
    return pack({name: value for name, value in vars(previous).items() if name != "plan"} | decisions)


def plan_from_text(text: str) -> Remembered | None:
    """None if the text is empty or damaged."""
    try:
        values = unpack(text)
        plan = Plan(**{field.name: values.pop(_PLAN + field.name) for field in fields(Plan)})
        values.update(plan=plan, shortfall=tuple(values["shortfall"]))
        return Remembered(**values)
    except (KeyError, TypeError, ValueError):
        return None
