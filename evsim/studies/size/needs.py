"""By how much a part falls short, and the error for hardware that nothing cures."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from evsim.durability.rating.checks import Check
from evsim.errors import EvsimError

FIT = "fit"
_SAFETIES = {
    "flank": "a flank safety",
    "root": "a root safety",
    "static": "a static safety",
}


class Need(NamedTuple):
    """A `factor` over 1 falls short: it is the load over that which the part bears.

    Where the `failure` is `FIT`, it is a ratio of lengths, and `part` says it all in words.
    """

    factor: float = 0.0
    part: str = ""
    failure: str = FIT
    wanted: float = 1.0

    @classmethod
    def of(cls, check: Check) -> "Need":
        short = check.wanted / check.safety if check.safety else math.inf
        return cls(short**2 if check.failure == "flank" else short, *check[:2], check.wanted)

    @property
    def is_met(self) -> bool:
        return self.factor <= 1

    def words(self) -> str:
        if self.failure == FIT:
            return self.part
        if self.failure == "speed":
            return f"{self.part} turns {_percent(self.factor - 1)} % faster than it may"
        if self.failure == "fatigue":
            return f"{self.part} needs a load rating {_percent(self.factor - 1)} % higher to last"
        safety = self.wanted / (math.sqrt(self.factor) if self.failure == "flank" else self.factor)
        return (
            f"{self.part} has {_SAFETIES[self.failure]} of {math.floor(100 * safety) / 100:.2f} "
            f"for {self.wanted:.3g} wanted"
        )


def worst(needs: Iterable[Need]) -> Need:
    return max(needs, key=lambda need: need.factor, default=Need())


class NothingFits(EvsimError):
    """`binds` is "diameter", "fit", or the way in which a part would fail."""

    def __init__(self, message: str, binds: str = FIT, advice: str = "") -> None:
        super().__init__(f"{message} {advice}".rstrip())
        self.binds, self._advice = binds, advice

    @property
    def cause(self) -> str:
        """The message without its advice."""
        return str(self).removesuffix(self._advice).rstrip()


def _percent(share: float) -> str:
    return f"{math.ceil(min(100 * share, 1e9)):,}"
