"""A duty and its spectrum in words."""

from evsim.durability import Spectrum
from evsim.durability.duty.service import ServiceRecord
from evsim.durability.spectra import tables
from evsim.report.wording import life, rounded
from evsim.units import HOUR

NO_STRESS_RATING = (
    "Damage is Miner's sum on the ratings given, and bearing life is L10. "
    "This is no ISO 6336 stress rating: evsim rate gives that."
)
NO_RATING = (
    "A spectrum holds the loads of the duty alone. For damage and life, give each part's rating in "
    "a life file, or use evsim rate, which rates the hardware and adds starts and shocks."
)
_SHORT = 360.0  # s


def life_length(record: ServiceRecord) -> str:
    """Its distance, or its time where it has none."""
    return f"{rounded(record.distance_km)} km" if record.distance_km else _time(record)


def title_line(record: ServiceRecord) -> str:
    length = ", ".join(dict.fromkeys([life_length(record), _time(record)]))
    return f"{record.vehicle} on {record.life} ({length}), for one drive unit"


def first_failure(spectrum: Spectrum) -> str:
    if not (first := spectrum.first_failure):
        return ""
    unit = tables.unit_of_life(spectrum)
    return (
        f"Of the rated parts, {first['part']} fails first ({first['failure']}), after "
        f"{life(first[f'life_{unit}'])} {unit}."
    )


def _time(record: ServiceRecord) -> str:
    seconds = record.duration_s
    return f"{rounded(seconds)} s" if seconds < _SHORT else f"{rounded(seconds / HOUR)} h"
