"""A whole vehicle."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from evsim.arguments import public
from evsim.gears.hardware.oil import CELSIUS
from evsim.reducers.sources import ignores_oil
from evsim.vehicle.battery import Battery
from evsim.vehicle.body import Body
from evsim.vehicle.drive import Drive
from evsim.vehicle.settings import given_settings


@dataclass(frozen=True, kw_only=True, eq=False)
class Vehicle:
    """Made by `load_vehicle`. A vehicle never changes; `with_settings` gives another."""

    name: str
    body: Body = field(repr=False)
    drives: tuple[Drive, ...] = field(repr=False)
    # The drives as they stand on the axles: all units of a group bear the same loads.
    groups: tuple[Drive, ...] = field(repr=False)
    battery: Battery = field(repr=False)
    regen_fade_speed: float = field(repr=False)
    regen_share: float = field(repr=False)
    best_split: bool = field(repr=False)
    air_temperature: float | None = field(repr=False)  # K; None where no oil is to warm up
    # What it was built from: the file's content with any settings, and where its paths start.
    table: Mapping[str, Any] = field(repr=False)
    folder: Path = field(repr=False)
    source: str = field(repr=False)
    _build: Callable[[Mapping[str, Any], Mapping[str, Any], Path, str], "Vehicle"] = field(
        repr=False
    )

    @public
    def with_settings(self, settings: Mapping[str, Any]) -> "Vehicle":
        """This vehicle with other values at dotted keys, such as `{"body.mass_kg": 900}`."""
        return self._build(
            self.table, given_settings(settings, self.folder), self.folder, self.source
        )

    @property
    def assumptions(self) -> list[str]:
        """What the file says is assumed, and what the models assumed where it is silent."""
        guesses = () if self.body.axles.are_described else self._assumed_axles()
        stated = self.table.get("assumptions", ())
        return [*stated, *self._of_parts("assumptions"), *guesses, *self._about_oil()]

    @property
    def warnings(self) -> list[str]:
        guesses = self._assumed_axles() if self.body.axles.are_described else ()
        return [*self._of_parts("warnings"), *guesses, *self._idle_keys()]

    @property
    def tells_axles_apart(self) -> bool:
        """False where only the driven wheels count, and not whether they are in front."""
        on_two = len({group.axle for group in self.groups}) > 1
        return on_two or self.body.axles.are_described or any(d.axle for d in self.drives)

    @property
    def derates(self) -> bool:
        return any(any(group.overloads) for group in self.groups)

    @property
    def warms_up(self) -> bool:
        """Whether the oil of some drive does."""
        return self.air_temperature is not None and any(group.housing for group in self.groups)

    @property
    def readings(self) -> list[str]:
        """How each map of a motor or reducer was read."""
        parts = (part for drive in self.drives for part in (*drive.motors, drive.reducer))
        return [text for text in dict.fromkeys(getattr(p, "reading", "") for p in parts) if text]

    def drive_prefix(self, index: int) -> str:
        """What sets a drive's messages apart where there are several."""
        return f"drive {index + 1}: " if len(self.drives) > 1 else ""

    def group_prefix(self, group: Drive) -> str:
        """The same for a group, with its axle where it is half of a drive."""
        return self.drive_prefix(group.number - 1) + (f"{group.half} axle: " if group.half else "")

    def _assumed_axles(self) -> list[str]:
        """Where the file names no axle for a drive, and it matters which one that is."""
        guessed = [
            group
            for group in self.groups
            if group.axle != "both" and not group.half and not self.drives[group.number - 1].axle
        ]
        if not guessed or not self.tells_axles_apart:
            return []
        if len(self.drives) == 1:
            return [f"the drive is taken to be on the {guessed[0].axle} axle; drive.axle sets that"]
        places = " and ".join(f"drive {group.number} on the {group.axle}" for group in guessed)
        return [f"the axles are assumed, with {places}; each drive's axle key sets them"]

    def _about_oil(self) -> Iterator[str]:
        if self.air_temperature is None:
            return
        air = f"{self.air_temperature - CELSIUS:g} °C"
        for index, drive in enumerate(self.drives):
            if drive.housing:
                start = f"in place of a fixed temperature_c, the oil starts at {air} and warms up"
                yield f"{self.drive_prefix(index)}{start}; {drive.housing.words}"
        yield "the air's temperature acts on the oil alone, and not on tyres, battery or air drag"

    def _idle_keys(self) -> Iterator[str]:
        """Where a key does less than its user may think."""
        if self.best_split and len(self.groups) == 1:
            yield 'torque_split = "best" has no effect without two drives, or units on both axles.'
        for index, drive in enumerate(self.drives):
            prefix = self.drive_prefix(index)
            if self.air_temperature is not None and ignores_oil(drive.reducer):
                yield prefix + (
                    f"{'A stage of the' if drive.housing else 'The'} reducer has no model of its "
                    "oil, so its losses do not follow environment.temperature_c. Only the "
                    "physical losses of gears with teeth do."
                )
            if drive.cooling and (self.air_temperature is None or not drive.housing):
                yield prefix + (
                    "cooling_w_per_k has no effect: it needs environment.temperature_c, and oil "
                    "without a temperature of its own."
                )
            if drive.disconnect and not self._may_idle(drive):
                yield prefix + (
                    "The disconnect clutch has no idle time to open in. That needs another drive, "
                    'and torque_split = "best" or a torque_share of 0 for this one.'
                )
        if any(drive.disconnect for drive in self.body.coasted):
            yield (
                "The coast-down is taken as measured with the disconnect clutch closed. If it was "
                "open, the saving counts twice: list only the drives that stayed coupled, under "
                "[[body.coast_down.drive]]."
            )

    def _may_idle(self, drive: Drive) -> bool:
        best = self.best_split and len(self.groups) > 1
        return best or drive.torque_share == 0 or self.is_outrun(drive)

    def is_outrun(self, drive: Drive) -> bool:
        """Whether another drive can go on beyond this one's top speed."""
        tops = [max(map(each.top_speed, each.modes)) for each in self.drives]
        return tops[drive.number - 1] < max(tops)

    def _of_parts(self, attribute: str) -> list[str]:
        sentences: dict[str, None] = {}
        for index, drive in enumerate(self.drives):
            prefix = self.drive_prefix(index)
            for part in (*drive.motors, drive.reducer):
                for sentence in getattr(part, attribute, ()):
                    sentences[prefix + sentence] = None
        return list(sentences)
