"""What overrides each guess of the reader. The command line makes a flag of every field."""

from dataclasses import dataclass, field, fields
from typing import Any, Self

from gapfield.core.errors import InputError

LAYOUTS = ("long", "wide", "across", "grid")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DUPLICATES = ("first", "last", "mean", "error")


def _option(text: str, default: Any = None, choices: tuple[str, ...] = ()) -> Any:
    return field(default=default, metadata={"help": text, "choices": choices})


@dataclass(frozen=True)
class ReadOptions:
    """None, or an empty tuple, leaves a choice to the reader. A column is a name or a number."""

    encoding: str | None = _option("Text encoding, such as utf-8, cp1252, gbk or shift_jis.")
    separator: str | None = _option("What parts the cells: one character, 'tab' or 'space'.")
    decimal: str | None = _option("The decimal mark: '.' or ','.", choices=(".", ","))
    header_row: int | None = _option("The line that names the columns, from 1; 0 if none does.")
    sheet: str | None = _option("The sheet of a workbook ('*' for all), or the file in a zip.")
    layout: str | None = _option(
        "long (a row per station and time), wide (a column per station), "
        "across (a column per hour, day, month or date) or grid (a raster).",
        choices=LAYOUTS,
    )
    time_column: tuple[str, ...] = _option(
        "The column of times. Repeat for date and time, or year, month, day, hour, minute.", ()
    )
    date_order: str | None = _option(
        "The order in dates such as 03/04/2020: dmy, mdy or ymd.", choices=DATE_ORDERS
    )
    date_format: str | None = _option("A strptime pattern for the times, such as '%Y-%j %H'.")
    station_column: tuple[str, ...] = _option(
        "The column of station ids. Repeat to join several into one id.", ()
    )
    variable_column: str | None = _option("The column that names each row's variable.")
    value_column: str | None = _option("The column of values, where rows name their variable.")
    where: tuple[str, ...] = _option(
        "Keep only the rows, or the NetCDF level, with NAME=VALUE. May be repeated.", ()
    )
    missing: tuple[str, ...] = _option(
        "A code for a missing value, such as -999 or '<*', in place of the guessed ones. "
        "May be repeated; 'none' keeps every number.",
        (),
    )
    duplicates: str | None = _option(
        "What to keep when a station has a time twice: first, last, mean or error.",
        choices=DUPLICATES,
    )
    step: str | None = _option("Put station data on this step: 10min, 1h, 1d, 1month...")
    mask: str | None = _option(
        "A raster file or NetCDF variable, non-zero where cells may be filled; 'none' for no mask."
    )
    timezone: str | None = _option(
        "The zone of the table's clock, such as Europe/Berlin or +08:00; times become UTC."
    )
    zero: tuple[str, ...] = _option(
        "A word or code for none or a trace, such as NR, -1, '<*' or blank. May be repeated.", ()
    )
    valid: tuple[str, ...] = _option(
        "A mark or flag whose values are kept, such as '*' or N; 'all' for any. May be repeated.",
        (),
    )
    invalid: tuple[str, ...] = _option(
        "A mark or flag whose values are gaps, such as '#' or 4. May be repeated.", ()
    )
    quantity: tuple[str, ...] = _option(
        "What is measured: plain, positive, rain, amount, direction, humidity, bounded, index, "
        "radiation, counter or class. For one of several variables, NAME=KIND.",
        (),
    )
    statistic: str | None = _option(
        "What --step takes of the readings: mean, sum or last; by default as suits the quantity.",
        choices=("mean", "sum", "last"),
    )
    label: str | None = _option(
        "Whether --step names a period by its start or by its end, which it then includes.",
        choices=("start", "end"),
    )

    @classmethod
    def of(cls, **given: Any) -> Self:
        """From keywords. One value serves for a tuple, and a number or a path for text."""
        known = {option.name: option for option in fields(cls)}
        chosen: dict[str, Any] = {}
        for name, value in given.items():
            if name not in known:
                raise InputError(f"no reading option is named {name}; use {', '.join(known)}")
            if value is None:
                continue
            if known[name].default == ():
                many = value if isinstance(value, list | tuple | set) else [value]
                chosen[name] = tuple(str(item) for item in many)
            else:
                chosen[name] = value if name == "header_row" else str(value)
        return cls(**chosen)

    def __post_init__(self) -> None:
        for option in fields(self):
            value, choices = getattr(self, option.name), option.metadata["choices"]
            if choices and value is not None and value not in choices:
                flag = "--" + option.name.replace("_", "-")
                raise InputError(f"{flag} cannot be {value!r}; use {' or '.join(choices)}")
        if self.header_row is not None and not str(self.header_row).isdigit():
            raise InputError("--header-row is a line number from 1, or 0 for no header")
        if any("=" not in condition for condition in self.where):
            raise InputError("--where takes NAME=VALUE, as in --where Validity=1")
        if (self.statistic or self.label) and not self.step:
            raise InputError("--statistic and --label say how to apply --step; give that too")

    def quantity_for(self, variable: object) -> str | None:
        """The kind given for the variable, by a part of its name, or else for all."""
        parts = (entry.rpartition("=") for entry in self.quantity)
        given = {name.strip().casefold(): kind.strip() for name, _, kind in parts}
        fitting = [name for name in given if name in str(variable).casefold()]
        return given[max(fitting, key=len)] if fitting else None

    @property
    def conditions(self) -> list[tuple[str, str]]:
        """`where`, as pairs of a name and a value."""
        parts = (condition.partition("=") for condition in self.where)
        return [(name.strip(), value.strip()) for name, _, value in parts]
