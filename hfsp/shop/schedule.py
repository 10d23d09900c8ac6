"""A schedule is a sequence of operations; its energy has six terms."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from hfsp.shop.numbers import Number


class _Placed(NamedTuple):
    job: str
    machine: str
    start: Number
    end: Number


class Operation(_Placed):
    """One job on one machine, in the user's names and units. `mode` names its speed, if there is a choice.

    The mode is no fifth item, so that an operation always unpacks as job, machine, start and end.
    """

    _mode: str | None = None

    def __new__(cls, job: str, machine: str, start: Number, end: Number, mode: str | None = None) -> Self:
        operation = tuple.__new__(cls, (job, machine, start, end))
        if mode is not None:
            operation._mode = mode
        return operation

    @property
    def mode(self) -> str | None:
        return self._mode

    def _asdict(self) -> dict[str, Any]:
        return super()._asdict() | ({} if self.mode is None else {"mode": self.mode})

    def _replace(self, /, **changes: Any) -> Self:
        return type(self)(**self._asdict() | changes)

    def __eq__(self, other: object) -> bool:
        return tuple.__eq__(self, other) is True and self.mode == getattr(other, "mode", None)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = tuple.__hash__

    def __repr__(self) -> str:
        return f"Operation({', '.join(f'{name}={value!r}' for name, value in self._asdict().items())})"


Schedule = Sequence[Operation]


class EnergyTerms(NamedTuple):
    """Energy, or its cost or carbon, by what it is spent on."""

    processing: Number = 0
    standby: Number = 0
    switching: Number = 0
    startup: Number = 0
    setup: Number = 0
    base: Number = 0
