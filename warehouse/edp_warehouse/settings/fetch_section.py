"""Settings of `edp fetch`. Keys are not among them: those come from the environment."""

from pydantic import Field, PositiveFloat

from edp_warehouse.settings.section import Section


class Fetch(Section):
    contact: str | None = Field(
        None,
        pattern=r"^[ -~]*[!-~]@[!-~][ -~]*$",
        description="Your e-mail address, which the SEC wants with each request. No other source gets it.",
    )
    mirror: str | None = Field(
        None,
        pattern=r"^https?://[^\s?#@]+$",
        description="A base URL that takes the place of every source's scheme and host. It gets your keys too.",
    )
    jquants_per_minute: int = Field(
        60, ge=1, description="Most requests a minute to J-Quants. Its Free plan allows 5."
    )
    share_ratios: dict[str, PositiveFloat] = Field(
        {},
        description="By US ticker, how many of the shares that the firm reports one listed share stands for.",
    )
