"""Immutable, typed settings that refuse a bad value with one plain message."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from guilt.errors import InputError, suggestion


def _refuse_bool(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


Real = Annotated[float, BeforeValidator(_refuse_bool)]
Whole = Annotated[int, BeforeValidator(_refuse_bool)]  # takes 1e6, refuses 1.5

_CAUSES = {
    "finite_number": "must be a finite number",
    "float_parsing": "must be a number",
    "float_type": "must be a number",
    "int_from_float": "must be a whole number",
    "int_parsing": "must be a whole number",
    "int_parsing_size": "is far too large",
    "int_type": "must be a whole number",
    "bool_parsing": "must be true or false",
    "bool_type": "must be true or false",
    "tuple_type": "must be a list, such as [a,b]",
    "greater_than": "must be above {gt:,.15g}",
    "greater_than_equal": "must be at least {ge:,.15g}",
    "less_than": "must be below {lt:,.15g}",
    "less_than_equal": "is beyond the limit; it must be at most {le:,.15g}",
}


class Checked(BaseModel):
    """Base of every group of settings. Its constructor raises `InputError`."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )
    prefix: ClassVar[str] = ""  # what stands before a field's name on the command line

    def __init__(self, /, **values: Any) -> None:
        try:
            super().__init__(**values)
        except ValidationError as error:
            problems = sorted(error.errors(), key=lambda problem: problem["type"] == "missing")
            raise InputError(self._explain(dict(problems[0]))) from None

    @classmethod
    def from_words(cls, words: Sequence[str]) -> Self:
        """From key=value words, for the commands that compose no config."""
        return cls(**dict(word.partition("=")[::2] for word in words))

    @classmethod
    def _explain(cls, problem: dict[str, Any]) -> str:
        kind, context = problem["type"], problem.get("ctx", {})
        # A rule across several fields, and a section within this one, word their own messages.
        if not problem["loc"] or isinstance(context.get("error"), InputError):
            return str(context["error"])
        field = str(problem["loc"][0])
        key = cls.prefix + field
        if kind == "extra_forbidden":
            return f"{key} is not a key. {suggestion(field, cls.model_fields)}"
        if kind == "missing" or problem["input"] is None:
            return f"{key} needs a value. Set {key}=..."
        setting = f"{key}={problem['input']}"
        if kind == "literal_error":
            options = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            return f"{setting} is not an option. {suggestion(str(problem['input']), options)}"
        if kind == "value_error":
            return f"{setting} {context['error']}."
        if kind in _CAUSES:
            return f"{setting} {_CAUSES[kind].format(**context)}."
        return f"{setting} is not valid: {problem['msg']}."
