"""A battery as a constant voltage behind a resistance. Power out of it is positive.

Not modelled: voltage that falls with charge, temperature, and ageing.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from evsim.units import Array


@dataclass(frozen=True, kw_only=True)
class Battery:
    """In SI. The two limits hold at the terminals."""

    capacity: float
    voltage: float
    resistance: float
    initial_soc: float
    auxiliary: float
    max_discharge: float = math.inf
    max_charge: float = math.inf

    @property
    def discharge_limit(self) -> float:
        """The stated limit, or the most that the resistance lets through."""
        matched_load = self.voltage**2 / (4 * self.resistance) if self.resistance else math.inf
        return min(self.max_discharge, matched_load)

    def current(self, terminal_power: Array) -> Array:
        return self.cell_power(terminal_power) / self.voltage

    def cell_power(self, terminal_power: Array) -> Array:
        """The current times the cells' voltage. The resistance loses the difference.

        The terminals' voltage is never below half of the cells', where the power is greatest.
        """
        square = np.maximum(0.25 - self.resistance / self.voltage**2 * terminal_power, 0.0)
        return terminal_power / (0.5 + np.sqrt(square))

    def after(self, terminal_power: Array, duration: Array) -> "Battery":
        """With the charge that these steps leave as its initial one."""
        drawn = float(self.cell_power(terminal_power) @ duration)
        return replace(self, initial_soc=min(self.initial_soc - drawn / self.capacity, 1.0))

    def least_power(self, terminal_power: Array, duration: Array) -> Array | None:
        """The lowest power that the terminals accept in each step, if they are offered this.

        None where they accept any. The room left in the battery is a running sum that stops at
        zero, so it follows from the plain sum and its running minimum, with no stepping.
        """
        room = (1 - self.initial_soc) * self.capacity
        may_fill = room + np.minimum(terminal_power, 0.0).dot(duration) < 0
        if self.max_charge == math.inf and not may_fill:
            return None
        least = np.full(len(duration), -self.max_charge)
        if may_fill:
            drawn = self.cell_power(np.maximum(terminal_power, least)) * duration
            overflow = -np.minimum.accumulate(np.minimum(room + np.cumsum(drawn), 0))
            refused = np.diff(overflow, prepend=0)
            full = refused > 0
            current = np.minimum(drawn + refused, 0)[full] / duration[full] / self.voltage
            least[full] = current * (self.voltage - current * self.resistance)
        return least
