"""Finds the keys of a load that are accepted, and yet have no effect."""

from collections.abc import Iterator, Sequence

from ..file.actions import LINE, POINT, STRAIN, Load
from ..frame import Doubt
from ..phrases import Phrase
from .context import Context


def idle_keys(context: Context, key: str, entry: Load, has_effect: bool) -> Iterator[Doubt]:
    """A place that belongs to a load of zero is warned of, and doubted if the load beside it has none of its own."""
    line, point, strain = (_acts(entry, keys) for keys in (LINE, POINT, STRAIN))
    if (line or point or strain) and not has_effect:
        yield Doubt(key, Phrase("has no effect on what it names: its values cancel, or do not apply there"))
    stretch = [name for name, value in (("from", entry.from_), ("to", entry.to)) if value]
    places = ["at"] * bool(entry.at)
    for idle, is_acting, other, others in ((stretch, line, point, places), (places, point, line, stretch)):
        for name in idle[:1] if not is_acting and (other or strain) else ():
            doubt = Doubt(f"{key}.{name}", Phrase("places a load of zero, and not the other load of its entry"))
            if others:
                context.warnings.append(Phrase("{}.", doubt.text))
            else:
                yield doubt


def _acts(entry: Load, keys: Sequence[str]) -> bool:
    values = (getattr(entry, key) for key in keys)
    return any(any(value) if isinstance(value, tuple) else value for value in values)
