"""Settles what is doubtful in a model against its `confirm` key."""

import re
from collections.abc import Iterable

from ..errors import stems
from ..frame import Doubt
from ..phrases import Phrase, listed
from .context import Context

_MOST_SHOWN = 20


def unconfirmed(context: Context, found: Iterable[Doubt]) -> tuple[Doubt, ...]:
    """One for each key, each with a warning. Those that are confirmed go among the assumptions instead."""
    firsts: dict[str, Doubt] = {}
    for doubt in found:
        firsts.setdefault(doubt.key, doubt)
    names, origins = dict.fromkeys(context.tables.confirm), context.tables._origins.places
    patterns = {name: _pattern(name) for name in names if "*" in name}
    confirmed, doubts, used = [], [], set()
    for key, doubt in firsts.items():
        matches = [key] * (key in names) + [name for name, pattern in patterns.items() if pattern.fullmatch(key)]
        used.update(matches)
        origin = next((origins[stem] for stem in stems(key) if stem in origins), "")
        (confirmed if matches else doubts).append(doubt._replace(origin=origin))
    context.warnings += [
        Phrase('{}. Correct it, or if it is meant, put confirm = ["{}"] at the top of the model.', each.text, each.key)
        for each in doubts[:_MOST_SHOWN]
    ]
    if rest := doubts[_MOST_SHOWN:]:
        context.warnings.append(Phrase("These keys are doubtful too: {}.", some(doubt.key for doubt in rest)))
    context.assumptions += [Phrase("The model confirms that {}.", doubt.text) for doubt in confirmed[:_MOST_SHOWN]]
    if rest := confirmed[_MOST_SHOWN:]:
        context.assumptions.append(Phrase("The model also confirms {}.", some(doubt.key for doubt in rest)))
    if idle := [name for name in names if name not in used]:
        context.warnings.append(Phrase("`confirm` names what is not in doubt: {}.", some(idle)))
    return tuple(doubts)


def _pattern(name: str) -> re.Pattern[str]:
    """A `*` stands for any text. Each inner piece takes its first match, so that no pattern is slow."""
    first, *inner, last = map(re.escape, name.split("*"))
    return re.compile(first + "".join(f"(?>.*?{piece})" for piece in inner) + f".*{last}")


def some(keys: Iterable[str]) -> Phrase:
    """The first hundred, as a list in a sentence."""
    keys = list(keys)
    return listed([*keys[: 5 * _MOST_SHOWN], *["…"] * (len(keys) > 5 * _MOST_SHOWN)])
