"""How sure a ranking is, in words."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from evsim.errors import listing
from evsim.studies.bands.assumptions import ASSUMPTIONS
from evsim.studies.bands.draws import DEVIATIONS_TO_AN_END
from evsim.studies.bands.sensitivities import Sensitivities
from evsim.studies.bands.spread import RESOLUTION, Band, Spread
from evsim.studies.bands.turning import Turn, gap_ranges, nearest_turn

TOO_CLOSE = "too close to call"
_MOST_NAMED = 4

# By the rivals' places. A dict may leave out rivals, but not the leader.
Names = Sequence[str] | Mapping[int, str]


class Entry(NamedTuple):
    place: int
    name: str
    wh_per_km: float
    band: Band


def in_order(spread: Spread, names: Names) -> list[Entry]:
    """The named rivals that have a band: the ranked ones by consumption, and then the others."""
    entries = [
        Entry(place, name, rival.wh_per_km, band)
        for place, name in (names.items() if isinstance(names, Mapping) else enumerate(names))
        if (rival := spread.rivals[place]) and (band := spread.bands[place])
    ]
    return sorted(entries, key=lambda e: (e.band.extra_low_wh_per_km is None, e.wh_per_km, e.place))


def challengers(spread: Spread, names: Names) -> list[Entry]:
    """The named rivals that race the leader; first the one that could get furthest ahead of it.

    That need not be the runner-up: one that is built like the leader also shares its errors.
    """
    racing = (e for e in in_order(spread, names)[1:] if e.band.extra_low_wh_per_km is not None)
    return sorted(racing, key=lambda e: e.band.extra_low_wh_per_km or 0.0)


def how_sure(spread: Spread, names: Names) -> list[str]:
    """Two short paragraphs, on how sure the lead is and what it rests on; none without a race."""
    if not (rivals := challengers(spread, names)):
        return []
    leader, *others = in_order(spread, names)
    chance = f"chance that {leader.name} uses least is {chance_text(leader.band.best_percent)} %."
    if close := [each.name for each in others if each.band.too_close]:
        lead = f"It is {TOO_CLOSE} between {_listed([leader.name, *close])}. The {chance}"
    else:
        lead = f"The lead is clear: the {chance}"
    rests_on = what_it_rests_on(spread, rivals[0].place, leader.name, rivals[0].name)
    return [lead, rests_on + _against_the_next(spread, others[0], rivals[0])]


def _against_the_next(spread: Spread, second: Entry, dangerous: Entry) -> str:
    """Empty unless the runner-up is too close, and another assumption decides that race."""
    if second.place == dangerous.place or not second.band.too_close:
        return ""
    own, other = (list(gap_ranges(*spread.pair(each.place)))[:1] for each in (second, dangerous))
    if not own or own == other or _are_level(*spread.pair(second.place)):
        return ""
    return f" Against the next, {second.name}, the {ASSUMPTIONS[own[0]].label} matters most."


def what_it_rests_on(spread: Spread, place: int, leader_name: str, rival_name: str) -> str:
    """The assumption that matters most between the leader and the rival at `place`."""
    leader, rival = spread.pair(place)
    ranges, is_level = gap_ranges(leader, rival), _are_level(leader, rival)
    if not ranges:
        return f"The losses and masses of {leader_name} and {rival_name} are all stated."
    turn = nearest_turn(leader, rival, list(ranges))
    if turn is None and is_level:
        return f"No assumption tells {rival_name} from {leader_name}: each moves both alike."
    first = ASSUMPTIONS[next(iter(ranges))]
    opening = f"The ranking depends most on the {first.label}"
    if turn is None:
        return f"{opening}, but no plausible error in any one assumption would turn it."
    turning = ASSUMPTIONS[turn.doubt.assumption]
    whose = {"both": "both", "leader": leader_name, "rival": rival_name}[turn.where]
    if turning is not first:
        opening += ", though that alone cannot turn it"
    if is_level:
        how_far = f"The two are level, so any error in the {turning.label} of {whose} decides"
    else:
        how_far = f"The gap to {rival_name} closes if the {turning.label} of {whose} {_move(turn)}"
    return f"{opening}. {how_far}. To be surer, {first.cure}."


def chance_text(percent: float | None) -> str:
    """Draws cannot show that anything is certain, or impossible."""
    if percent is None:
        return "–"
    return "over 99" if percent > 99 else "under 1" if percent < 1 else f"{percent:.0f}"


def _move(turn: Turn) -> str:
    factor, change = turn.factor, 100 * abs(turn.factor - 1)
    if factor >= 2:
        size = f"{factor:.{1 if factor < 10 else 0}f} times as high as"
    else:
        size = f"{float(f'{change:.2g}'):g} % {'higher' if factor > 1 else 'lower'} than"
    if turn.apart:
        likely = "may well" if turn.deviations <= DEVIATIONS_TO_AN_END else "are unlikely to"
        return f"alone is {size} modelled; the errors of the two {likely} differ so much"
    low, high = turn.doubt.low, turn.doubt.high
    within = "within" if low <= factor <= high else "outside"
    return f"is {size} modelled, which is {within} its range of {low:.2g} to {high:.2g} times"


def _are_level(leader: Sensitivities, rival: Sensitivities) -> bool:
    return rival.wh_per_km - leader.wh_per_km <= RESOLUTION * abs(leader.wh_per_km)


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED:,} more"]
    return listing(names)
