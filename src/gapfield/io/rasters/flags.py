"""What a CF flag variable says of each cell, by the words in its `flag_meanings`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gapfield.core.arrays import Bools
from gapfield.io.netcdf.packing import numbers_in
from gapfield.io.vocabulary import key


def _any_word(*lists: str) -> re.Pattern[str]:
    return re.compile(rf"\b({'|'.join(lists)})\b")


_SURFACE = _any_word(
    r"land|sea|ocean|water|lakes?|rivers?|ice|glacier|coast\w*|shore\w*|continent\w*|island",
    "terre|terra|tierra|mer|mar|meer",
    "outside|inside",
)
_UNSEEN = _any_word(r"cloud\w*|cldice|nuage\w*|nubes?|\w*wolk\w*", "shadow|rain|fog|glint")
_ABSENT = _any_word(r"missing|no ?data|no (obs|retriev|value)\w*|not observed|fill|gap")
_BAD = _any_word(
    r"bad|worst|poor|invalid|fail\w*|reject\w*|erroneous|wrong|spike|out of range",
    "suspect|doubtful|questionable|unusable|unreliable|not (good|valid|usable)|do not use",
)
_DENIED = _any_word("clear|free|no|not|non|without")


@dataclass(frozen=True)
class Meaning:
    word: str
    value: int | None
    bits: int | None

    def cells(self, raw: NDArray[Any]) -> Bools:
        if self.bits is None:
            return raw == self.value
        with np.errstate(invalid="ignore"):
            held = raw.astype(np.int64) & self.bits
        return (held != 0 if self.value is None else held == self.value) & (raw == raw)

    def _says(self, pattern: re.Pattern[str]) -> bool:
        words = key(self.word)
        return bool(pattern.search(words)) and not _DENIED.search(pattern.sub("", words))

    @property
    def is_cloud(self) -> bool:
        """Or anything else that hides the surface for a while."""
        return self._says(_UNSEEN)

    @property
    def is_bad(self) -> bool:
        """Whether a value so flagged is not to be trusted."""
        return any(map(self._says, (_BAD, _UNSEEN, _ABSENT)))

    @property
    def is_surface(self) -> bool:
        return bool(_SURFACE.search(key(self.word))) and not self.is_bad


def meanings_of(attrs: Mapping[Any, Any]) -> list[Meaning]:
    """
    >>> attrs = {"flag_meanings": "cloud_free cloudy", "flag_values": "0 1"}
    >>> [meaning.is_bad for meaning in meanings_of(attrs)]
    [False, True]
    """
    given = attrs.get("flag_meanings", "")
    words = given if isinstance(given, list) else str(given).replace(",", " ").split()
    values, bits = (
        list(map(int, numbers_in(attrs.get(name)))) or repeat(None)
        for name in ("flag_values", "flag_masks")
    )
    return [Meaning(*parts) for parts in zip(words, values, bits) if parts[1:] != (None, None)]


def any_of(meanings: list[Meaning], raw: NDArray[Any]) -> Bools:
    cells = np.zeros(raw.shape, bool)
    for meaning in meanings:
        cells |= meaning.cells(raw)
    return cells
