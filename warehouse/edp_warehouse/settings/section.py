"""What every group of settings has in common."""

import datetime as dt
from typing import Annotated, Any, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, field_validator


def _refuse_number(value: Any) -> Any:
    # Pydantic would read 20180331 as seconds since 1970.
    if isinstance(value, int | float) or (isinstance(value, str) and value.isdigit()):
        raise ValueError("write a date as YYYY-MM-DD")
    return value


Day = Annotated[dt.date, BeforeValidator(_refuse_number)]
Share = Annotated[float, Field(gt=0, lt=1)]
Positive = Annotated[float, Field(gt=0)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, validate_default=True)

    @field_validator("*", mode="before")
    @classmethod
    def _read_list(cls, value: Any, info: ValidationInfo) -> Any:
        """Let a list be written `a,b` or as its one item."""
        field = cls.model_fields[str(info.field_name)]
        if get_origin(field.annotation) is list and not isinstance(value, list):
            if not isinstance(value, str):
                return [value]
            return [item.strip() for item in value.split(",") if item.strip()]
        return value

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_flag(cls, value: Any, info: ValidationInfo) -> Any:
        """Pydantic would read true as the number 1."""
        kind = cls.model_fields[str(info.field_name)].annotation
        items = value if isinstance(value, list) else [value]
        if bool not in (kind, *get_args(kind)) and any(isinstance(item, bool) for item in items):
            raise ValueError("it cannot be true or false")
        return value
