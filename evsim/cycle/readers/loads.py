"""Reads a rig's or an inverter's log: time, and the speed and torque at a reducer's input.

The samples are given as they were logged, with their signs, their gaps and their noise.
"""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from evsim.cycle.checks import MAX_SPEED, check_time, refuse
from evsim.cycle.readers import columns
from evsim.cycle.readers.channels import Channels, only_one, read_off
from evsim.cycle.readers.conventions import Convention
from evsim.cycle.readers.interleaved import spread_signals
from evsim.cycle.readers.sheets import first_reading
from evsim.cycle.readers.timing import Clock
from evsim.cycle.settings import TimeUnit
from evsim.errors import EvsimError
from evsim.files.column import Column
from evsim.files.formats.frame import frame_book
from evsim.files.frames import is_frame
from evsim.files.headers import Quantity, find_unit
from evsim.files.maps import shaft
from evsim.files.opening import open_book
from evsim.files.questions import asking, question
from evsim.files.reading import read_bytes
from evsim.files.schema import DecimalMark, Positive, Schema, located, validate
from evsim.files.table import Table
from evsim.units import RPM, Array, Mask

if TYPE_CHECKING:
    from pandas import DataFrame

LoadSpeedUnit = Literal["rpm", "rad/s", "rev/s", "kmh", "mph", "mps"]
LoadTorqueUnit = Literal["nm", "lbft"]

_BEHIND_THE_REDUCER = columns.words(
    "output out abtrieb abtriebs ausgang ausgangs wheel wheels rad roue axle achs hub sortie "
    "halfshaft driveshaft brake brems"
)
_GEAR = [("gear",), ("gang",), ("mode",), ("gear", "number"), ("current", "gear")]
_FASTEST = 1e6 * RPM
_STRONGEST = 1e8


class LoadSettings(Schema):
    """A column or a sheet is a name, or a number from 1."""

    time_column: str | int | None = None
    speed_column: str | int | None = None
    torque_column: str | int | None = None
    time_unit: TimeUnit | None = None
    speed_unit: LoadSpeedUnit | None = None
    torque_unit: LoadTorqueUnit | None = None
    sample_rate_hz: Positive | None = None
    sheet: str | int | None = None
    decimal: DecimalMark | None = None


@dataclass(frozen=True, eq=False)
class LoadLog:
    """In SI units. Time starts at 0 and never falls; a time that repeats is a step.

    It has the input's speed or, failing that, the vehicle's. `gear` is as the log numbers it.
    """

    time: Array
    torque: Array
    input_speed: Array | None
    vehicle_speed: Array | None
    gear: Array | None
    reading: str
    warnings: tuple[str, ...]


def read_load_log(source: "str | os.PathLike[str] | DataFrame", **options: Any) -> LoadLog:
    """The options are the fields of `LoadSettings`; None is one left out."""
    settings = validate(LoadSettings, {k: v for k, v in options.items() if v is not None})
    if not (is_frame(source) or isinstance(source, str | os.PathLike)):
        raise EvsimError(f"a log of loads must be a path or a DataFrame, not {source!r:.60}.")
    name = "DataFrame" if is_frame(source) else str(source)
    content = b"" if is_frame(source) else read_bytes(Path(name))
    with located(name):
        book = frame_book(source) if is_frame(source) else open_book(content, settings.decimal)
        reader, notes, warnings = first_reading(
            book, settings.sheet, lambda t: _Reader(t, settings)
        )
        time, speed, torque, gear = reader.samples()
    return LoadLog(
        time,
        torque,
        None if reader.is_vehicles else speed,
        speed if reader.is_vehicles else None,
        gear,
        f"{name}: {'; '.join(notes + reader.notes)}.",
        tuple(f"{name}: {warning}" for warning in reader.warnings + warnings),
    )


class _Reader(Channels):
    def __init__(self, table: Table, settings: LoadSettings) -> None:
        super().__init__(table, settings)
        with asking():
            spread_signals(self)
            self.torque, self.speed = self._torque_column(), self._speed_column()
            unit = self.unit("speed", self.speed, *self._speed_quantities())
            self.is_vehicles, self.speed_factor = unit.quantity == "speed", unit.si
            self.torque_factor = self.unit("torque", self.torque, "torque").si
            self.clock = Clock(self, self.torque, Convention())
        if not self.is_vehicles:
            self.warnings += [f"{one}." for one in shaft.unlike_shafts(self.speed, self.torque)]

    def _at_the_input(self) -> list[Column]:
        return [c for c in self.table.columns if not columns.is_named(c, _BEHIND_THE_REDUCER)]

    def _torque_column(self) -> Column:
        column = self.chosen("torque")
        if column is None:
            # A bare T is as likely a time or a temperature.
            found = shaft.torque_columns(c for c in self._at_the_input() if c.name.lower() != "t")
            column = self._measured("torque", found) if found else self._unnamed("torque")
        return _with_known_unit(column, "torque")

    def _speed_column(self) -> Column:
        if column := self.chosen("speed"):
            return _with_known_unit(column, "rotation")
        of_vehicle = columns.named_speeds(self.table)
        unit = find_unit(self.option("speed_unit") or "")
        found = [
            column
            for column in shaft.speed_columns(self._at_the_input())
            if not (columns.stated_speed_unit(column) or columns.is_vehicles(column))
        ]
        # A name with no unit, such as "speed", fits both.
        sure = [c for c in found if c not in of_vehicle and not shaft.is_second_hand(c)]
        is_stated = not sure and any(map(columns.stated_speed_unit, of_vehicle))
        if of_vehicle and (not found or (unit.quantity == "speed" if unit else is_stated)):
            return only_one("speed", of_vehicle)
        column = self._measured("speed", sure or found) if found else self._unnamed("speed")
        return _with_known_unit(column, "rotation")

    def _speed_quantities(self) -> tuple[Quantity, ...]:
        return ("speed",) if columns.is_vehicles(self.speed) else ("rotation", "speed")

    def _measured(self, role: str, found: list[Column]) -> Column:
        if shaft.is_second_hand(found[0]):
            question(
                f"{columns.listed(found)} may be a command, a limit or a current, and no "
                f"measurement. To take it as the {role} all the same, add "
                f'--{role}-column "{found[0].name:.80}".'
            )
            return found[0]
        return only_one(role, found, (1, RPM))

    def _unnamed(self, role: str) -> Column:
        question(
            f"no column is named as the {role} at the reducer's input: there are "
            f"{columns.listed(self.table.columns)}. Add --{role}-column with its name or number.",
            columns.NoSignalError,
        )
        return columns.stand_in(self.table)

    def samples(self) -> tuple[Array, Array, Array, Array | None]:
        """Time, speed, torque and gear. Each signal is read off at the times of the other too."""
        if self.speed.number == self.torque.number:
            raise EvsimError("speed and torque must come from two different columns.")
        fastest = MAX_SPEED if self.is_vehicles else _FASTEST
        speed_time, speed = self._signal("speed", self.speed, self.speed_factor, fastest)
        torque_time, torque = self._signal("torque", self.torque, self.torque_factor, _STRONGEST)
        time = torque_time
        if not np.array_equal(speed_time, torque_time):
            time = np.sort(np.append(torque_time, np.setdiff1d(speed_time, torque_time)))
            own = torque
            torque = np.interp(time, torque_time, own)
            torque[np.isin(time, torque_time)] = own
            shared = (time >= max(speed_time[0], torque_time[0])) & (
                time <= min(speed_time[-1], torque_time[-1])
            )
            self._doubt_cover(time, shared)
            time, torque = time[shared], torque[shared]
            speed = np.interp(time, speed_time, speed)
            self.notes.append("speed and torque interpolated between their own samples")
        if len(time) < 2 or time[-1] == time[0]:
            raise EvsimError("a log of loads needs a speed and a torque at two different times.")
        self._doubt_meaning(time, speed * torque)
        return np.round(time - time[0], 6), speed, torque, self._gear(time)

    def _signal(
        self, role: str, column: Column, factor: float, limit: float
    ) -> tuple[Array, Array]:
        time, values = self.clock.times_of(column), column.numbers() * factor
        cause = f"no {role} can be so large. Check the column and its unit."
        refuse(np.abs(values) > limit, column.place, lambda _: cause)
        if len(timeless := np.flatnonzero(np.isnan(time) & ~np.isnan(values))) and role == "torque":
            self.warnings.append(
                f"no time in {len(timeless):,} of its rows, from {column.row_place(timeless[0])} "
                "on. They are left out."
            )
        rows = np.flatnonzero(~np.isnan(time + values))
        if not len(rows):
            raise EvsimError(f"no row has a time and a value in {column.label}.")
        check_time(time[rows], lambda sample: column.row_place(rows[sample]))
        return time[rows], values[rows]

    def _doubt_cover(self, time: Array, shared: Mask) -> None:
        if shared.any() and np.ptp(time[shared]) < 0.95 * np.ptp(time):
            self.warnings.append(
                f"speed and torque are both logged for only {np.ptp(time[shared]):.0f} of its "
                f"{np.ptp(time):.0f} s. The rest is left out."
            )

    def _doubt_meaning(self, time: Array, power: Array) -> None:
        if np.sum((power[1:] + power[:-1]) * np.diff(time)) < 0:
            self.warnings.append(
                "speed and torque differ in sign for most of the energy, so the reducer is taken "
                "to be driven from its output. If the motor drives, reverse the sign of one."
            )
        behind = [self.torque, *[self.speed] * (not self.is_vehicles)]
        if behind := [one for one in behind if columns.is_named(one, _BEHIND_THE_REDUCER)]:
            self.warnings.append(f"{columns.listed(behind)} is taken to be at the reducer's input.")

    def _gear(self, time: Array) -> Array | None:
        column = next((c for c in self.table.columns if c.words in _GEAR and c.first_value), None)
        if column is None:
            return None
        own_time, gear = self.clock.times_of(column), column.numbers(strict=False)
        is_aligned = np.array_equal(own_time, time) and not np.isnan(gear).any()
        return gear if is_aligned else read_off(time, own_time, gear, hold=True)


def _with_known_unit(column: Column, quantity: Quantity) -> Column:
    """A unit that is not of its quantity, as in `torque_pu` or `Torque [%]`, is an unknown one."""
    if shaft.has_unit_of(column, quantity) or columns.stated_speed_unit(column):
        return column
    return replace(column, unit=None, unit_text=shaft.foreign_unit(column, quantity))
