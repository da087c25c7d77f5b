"""The smallest sections with which bars can be found, by designing the whole model again."""

from collections.abc import Iterable
from typing import NamedTuple

from ...analysis.errors import EquilibriumError
from ...analysis.progress import PROGRESS
from ...model.document import Model
from ...model.errors import ModelError
from ...model.frame import SPANNING_ROLES
from .search import BarSearch

Sizes = dict[str, dict[str, float]]
NOT_BY_SIZE = (
    "cover",
    "concrete_class",
    "precamber",
    "lap_length",
    "maximum_diameter",
    "bar_diameter",
    "tie_diameter",
    "uplift",
)
_MOST_STEPS = 16
"""Chosen: a side grows by at most so many steps, before a beam is widened instead."""
_MEMBER_TRIALS, _FEWEST_TRIALS = 1000, 4
"""The designs that may be tried are the first over the number of members, and no fewer than the second."""
_STEP, _SLAB_STEP = 50, 20
"""Chosen: the steps in which sides grow, in mm."""


class Larger(NamedTuple):
    """The sizes to change. Unless the trials `ran_out`, none can be a step smaller, or none within reach would do."""

    sizes: Sizes
    ran_out: bool = False


class _RanOutError(Exception):
    pass


def _too_small(search: BarSearch) -> list[str]:
    members = {member.name: member for member in search.catalogue.frame.members}
    rows = (row for row in search.breaches if row.check not in NOT_BY_SIZE)
    return list(dict.fromkeys(members[row.member or ""].section.name for row in rows))


class _Resizer:
    """A trial is the number of steps added to each size of each section."""

    def __init__(self, model: Model, search: BarSearch) -> None:
        self._model, self._roles = model, {each.section.name: each.role for each in search.catalogue.frame.members}
        self._tried: dict[str, list[str] | None] = {"{}": _too_small(search)}
        self._most = max(_MEMBER_TRIALS // len(search.catalogue.frame.members), _FEWEST_TRIALS)

    def sizes(self, steps: dict[tuple[str, str], int]) -> Sizes:
        found: Sizes = {}
        for (name, key), count in sorted(steps.items()):
            entry, step = self._model.sections[name], _SLAB_STEP if self._roles[name] == "slab" else _STEP
            if count:
                found.setdefault(name, {})[key] = size = getattr(entry, key) + step * count
                found[name] |= {"bf": size} if key == "b" and size > (entry.bf or size) else {}
        return found

    def failing(self, steps: dict[tuple[str, str], int]) -> list[str] | None:
        """The sections that are still too small; None if the model cannot be analysed so."""
        if (key := repr(sizes := self.sizes(steps))) not in self._tried:
            if len(self._tried) > self._most:
                raise _RanOutError
            PROGRESS.info("Trying larger sections")
            sections = {name: entry | sizes.get(name, {}) for name, entry in self._model.to_dict()["sections"].items()}
            try:
                self._tried[key] = _too_small(
                    BarSearch(self._model.model_copy(update={"sections": sections}), is_trial=True)
                )
            except (ModelError, EquilibriumError):
                self._tried[key] = None
        return self._tried[key]

    def grown(self, name: str, level: int) -> Iterable[tuple[tuple[str, str], int]]:
        """A beam grows in depth first."""
        shape = self._model.sections[name].shape
        if shape == "circle":
            return [((name, "d"), min(level, _MOST_STEPS))]
        deeper = min(level, _MOST_STEPS)
        wider = level // 8 * (level > _MOST_STEPS) if self._roles[name] in SPANNING_ROLES else deeper
        return [((name, "b"), wider), ((name, "h"), deeper)] if shape in ("rectangle", "tee", "L") else []


def larger_sections(model: Model, search: BarSearch) -> Larger:
    """Doubles the steps of the sections that fail until all pass, and then halves each in turn."""
    resizer, levels, steps, found = _Resizer(model, search), {}, {}, {}
    try:
        while failing := resizer.failing(steps):
            levels |= {name: 2 * levels.get(name, 0) or 1 for name in failing}
            steps = {key: count for name, level in levels.items() for key, count in resizer.grown(name, level)}
            if max(levels.values()) > 4 * _MOST_STEPS:
                return Larger({})
        found = steps if failing is not None else {}
        for key in found:
            low = -1
            while found[key] - low > 1:
                middle = (low + found[key]) // 2
                if resizer.failing(found | {key: middle}) == []:
                    found[key] = middle
                else:
                    low = middle
    except _RanOutError:
        return Larger(resizer.sizes(found), ran_out=True)
    return Larger(resizer.sizes(found))
