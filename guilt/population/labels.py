"""What a file or a given graph calls its nodes, in one compact array.

Labels are compared as text, so that 7, 7.0 and "7" are one label, as are (0, 1) and [0, 1].
"""

import re
import unicodedata
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

Labels = NDArray[Any]  # of whole numbers, or else of text

_WHOLE = re.compile(r"[+-]?[0-9]{1,19}")


def label_text(label: object) -> str:
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple | list):  # as Python prints it, and so as NetworkX's files have it
        parts = [f"'{each}'" if isinstance(each, str) else label_text(each) for each in label]
        label = f"({', '.join(parts)})"
    if isinstance(label, float) and label.is_integer():
        label = int(label)
    # NumPy stores UTF-8, in which half of a surrogate pair has no place.
    return unicodedata.normalize("NFC", str(label)).encode(errors="backslashreplace").decode()


def label_array(labels: Collection[Any]) -> Labels:
    if isinstance(labels, np.ndarray):
        return labels
    if all(type(label) is int for label in labels):
        with suppress(OverflowError):
            return np.fromiter(labels, np.int64, len(labels))
    return np.array(list(map(label_text, labels)), np.dtypes.StringDType())


def find(labels: Labels, texts: Iterable[str]) -> dict[str, list[int]]:
    """For each text, where in `labels` it stands."""
    are_numbers = labels.dtype.kind == "i"
    keys = {text: int(text) if are_numbers and _WHOLE.fullmatch(text) else text for text in texts}
    found: dict[int | str, list[int]] = {key: [] for key in keys.values()}
    for index in np.flatnonzero(np.fromiter(map(found.__contains__, labels), bool, len(labels))):
        found[labels[index]].append(int(index))
    return {text: found[key] for text, key in keys.items()}
