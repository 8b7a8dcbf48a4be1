"""Names and texts in the form that MLflow accepts."""

import hashlib
import json
import re
from typing import Any

_MAX_PARAM, _MAX_NOTE = 6000, 7600  # characters


def safe(name: str) -> str:
    """A digest keeps apart the names that would become the same."""
    plain = re.sub(r"[^A-Za-z0-9_.-]|\.(?!\w)", "_", name)[:200]
    return name if plain == name else f"{plain}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"


def as_param(value: Any) -> str:
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= _MAX_PARAM else f"{text[: _MAX_PARAM - 1]}…"


def as_note(text: str) -> str:
    """A Markdown code block, in which users' names stay text."""
    return "\n".join(f"    {line}" for line in text.splitlines())[:_MAX_NOTE]
