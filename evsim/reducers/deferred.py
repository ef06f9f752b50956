"""Losses by source that are worked out when first read. The controller's many trials never do."""

from collections.abc import Callable, ItemsView, Iterator, Mapping

from evsim.units import Array


class Deferred(Mapping[str, Array]):
    def __init__(self, compute: Callable[[], Mapping[str, Array]]) -> None:
        self._compute = compute
        self._known: Mapping[str, Array] | None = None

    @property
    def _values(self) -> Mapping[str, Array]:
        if self._known is None:
            self._known = self._compute()
        return self._known

    def items(self) -> ItemsView[str, Array]:
        return self._values.items()

    def __getitem__(self, source: str) -> Array:
        return self._values[source]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
