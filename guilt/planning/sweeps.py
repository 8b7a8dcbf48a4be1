"""The values of range, linspace and logspace, counted in decimal so that they come out clean.

In binary, range(0,1,0.1) holds 0.7000000000000001 and range(0,0.9,0.3) a fourth value.
"""

import inspect
import math
import re
from decimal import Decimal, Overflow
from typing import Any

from guilt.errors import InputError

MAX_POINTS = 100_000
SPACED = re.compile(r"\s*(linspace|logspace)\((.*)\)\s*")


def range_values(text: str, start: float, stop: float, step: float) -> list[Any]:
    bounds = start, stop, step
    if not all(map(math.isfinite, bounds)) or not step:
        raise InputError(f"{text} never ends. Use finite bounds and a step other than 0.")
    first, end, stride = (Decimal(repr(bound)) for bound in bounds)
    count = math.ceil((end - first) / stride)
    if count > MAX_POINTS:
        raise InputError(f"{text} is beyond the limit of {MAX_POINTS:,} points. Use a larger step.")
    if count <= 0:
        raise InputError(
            f"{text} is empty, so there is nothing to run. "
            "range(start,stop,step) goes from start up to, but not including, stop."
        )
    number = int if all(isinstance(bound, int) for bound in bounds) else float
    return [number(first + i * stride) for i in range(count)]


def spaced_values(text: str, name: str, arguments: str) -> list[float]:
    """Those of NumPy's function `name`, with its arguments."""
    function = _linspace if name == "linspace" else _logspace
    positional, named = [], {}
    try:
        for argument in arguments.split(","):
            keyword, _, value = argument.rpartition("=")
            if keyword:
                named[keyword.strip()] = _number(value)
            else:
                positional.append(_number(value))
        inspect.signature(function).bind(*positional, **named)
        return [float(value) for value in function(*positional, **named)]
    except Overflow:
        raise InputError(f"{text} is far too large. Its start and stop are exponents.") from None
    except (ArithmeticError, TypeError, ValueError):
        raise InputError(
            f"{text} cannot be read. Write {name}(start,stop,num) with finite numbers, and a "
            f"whole num from 1 to {MAX_POINTS:,}."
        ) from None


def _number(word: str) -> Decimal:
    word = word.strip().lower()
    number = Decimal({"true": "1", "false": "0"}.get(word, word))
    if not number.is_finite():
        raise ValueError
    return number


def _linspace(start: Decimal, stop: Decimal, num: Any = 50, endpoint: Any = True) -> list[Decimal]:
    if not 1 <= num <= MAX_POINTS or num % 1:
        raise ValueError
    intervals = max(num - 1, 1) if endpoint else num
    return [start + (stop - start) * i / intervals for i in range(int(num))]


def _logspace(
    start: Decimal, stop: Decimal, num: Any = 50, endpoint: Any = True, base: Any = 10
) -> list[Decimal]:
    return [Decimal(base) ** exponent for exponent in _linspace(start, stop, num, endpoint)]
