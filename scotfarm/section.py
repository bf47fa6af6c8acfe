"""What every group of settings shares."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

Amount = Annotated[float, Field(ge=0, le=1e6, allow_inf_nan=False)]
Multiplier = Annotated[float, Field(ge=0, le=100, allow_inf_nan=False)]
Share = Annotated[float, Field(ge=0, le=1)]


def as_tuple(value: Any) -> Any:
    """One value may stand for a list of one."""
    return tuple(value) if isinstance(value, list | tuple) else (value,)


def as_distinct(value: Any) -> Any:
    """A name that is listed twice counts once."""
    listed = as_tuple(value)
    return tuple(dict.fromkeys(listed)) if all(isinstance(n, str) for n in listed) else listed


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        strict=True,
        use_attribute_docstrings=True,
        ser_json_inf_nan="strings",
    )
