"""Finds in free text, such as a sheet's title, what may be the unit of a column."""

import re
from collections.abc import Collection, Iterator
from functools import lru_cache

from .symbols import Unit, normalised, unit_named

_SPELT_OUT = {
    r"tonnellat[ae]|tonn?(?:e?s)?": "t", r"centimet\w+": "cm", r"millimet\w+": "mm", r"decimet\w+": "dm",
    r"met(?:r[ioe]|er)s?": "m", r"[ck]h?ilonewtons?": "kn",
    r"m\. ?q|m quadr\w+|(?:square|sq\.?) m|sqm": "mq", r"m cub[oi]|cubic m|(?<=/)m\.c": "mc", r"(?<=/)m\.l": "ml",
}  # fmt: skip
_WORD = r"(?:[^\W\d_]|°)+(?:\^-?\d|[234](?!\d))?"
TERM = re.compile(rf"{_WORD}(?: ?[/*] ?{_WORD})*")
_QUANTITY = re.compile(rf"(?<![^\W_x])(\d+(?:[.,]\d+)?) ?({TERM.pattern})")
_OPERAND = r"\(*\d+(?:[.,]\d+)?(?: ?\{[^{}]*\})?(?:\)+(?: ?\{[^{}]*\})?)?"
_WORKING = re.compile(rf"{_OPERAND}(?: ?[-+*/x] ?{_OPERAND})*")
"""Of a text whose units are in braces."""
_AFTER_FIGURE = re.compile(r"[\d)] ?$")
FOREIGN_FORCE = re.compile(
    r"tonn?e?s?[-_]?f?m?|tn|quintal\w*|ql|qli|kgs|kgp|kp|mp|kips?|lbf?s?|pounds?|libbre|[pk][sl]f|ksi"
    r"|chil[io]|kilos?|(?:ch|k)ilogramm?\w*|\w*newtons?"
)
_FOREIGN_LENGTH = re.compile(r"ft|feet|foot|inch(?:es)?|pollici|km")
_COUNT = re.compile(r"(?!ton|quint|k|chil|de[ck]a|newt)(?:[a-z]{4,}|pz)/m[lq]?")
"""Of things to the metre, as in "3 travetti/m"."""
_MULTIPLIER = re.compile(
    r"(?<![\w.,])(?<!\d )[x*/] ?10+\b|\b10 ?\^ ?-?\d|\b(?:migliaia|centinaia|decine|thousands|hundreds)\b|\bq\.li\b"
)
_OF_MEASURE = (
    r"di mis|of meas|(?:in|si|sono|are|used|per|for|de[il]|delle|mks|cgs|us|kn\w?|dan|kgf?|t[fm]|[cdm]m)\b"
    "|tecnic|technic|pratic|ingles|anglo|imperial|american|usat|utilizz|adott|forz|caric|lungh"
)
"""After "unità", any other word makes it a part of a building or a machine, as in "unità esterne"."""
_ANNOUNCED = re.compile(
    rf"\b(?:units?(?! (?!{_OF_MEASURE})[a-z]{{2}})"
    rf"|unit[aà]'?(?! (?!{_OF_MEASURE})[a-z]{{2}}| n?[.°]? ?\d| [a-ln-su-z]\b(?! ?/))(?: di misura)?"
    r"|u\.? ?d?\.? ?m|(?:espress[aeio]|expressed) in)\b(.*)"
)
_FILLER = re.compile(r"ed?|and|in|al|per|si|forz[ae]|carichi|lunghezze|forces?|loads|lengths?")
_INITIALS = re.compile(r"(?<![\w./])[a-z](?:\.[a-z])+\b(?!\.? ?/)")
_PER_LENGTH = re.compile(r"(?<![a-z])(kn|dan|kgf?|tf?|tonnellate) (?:al|a|per) (?:metro|ml?)(?![a-z\d])")
_PER_AREA = re.compile(
    r"(?:(?<![a-z])(kn|dan|n|kgf?|tf?)(?: al | a | per |[ _-])|\b(?:al|a|per) |(?<=carich[io])/|(?<=carico)/)"
    r"(m(?:[qc]|\^?[23]))(?![a-z\d])"
)
_PROVINCE = re.compile(r"(?:\b(?:di|a)|[,–-])(?: [A-Z][\w'’]+){1,4} \((?:TN|MN)\)")
_CAPITAL = re.compile(r"(?i:\b(?:trento|mantova)) \((?:TN|MN)\)")
_ABBREVIATION = re.compile(r"(?<![\w/])(?:n/[ad]|s/n|c/o)(?![\w/])", re.IGNORECASE)
_INITIAL = re.compile(r"(?<![\w/])(?<!\b[iI][nN] )(?<!\d )[A-Z]\.(?= ?(?:[A-Z]['’]?[A-Za-zà-ù]{2}|D[aei] [A-Z]))")
_SURNAME = re.compile(r"\b((?:Ing|Arch|Geom|Dott|Prof|Sig|Dr)\.?(?:ssa|ra)?(?: [A-Z][\w'’]+){1,2}) [A-Z]\b\.?(?! ?/)")
_FORCE_IN_WORDS = re.compile(
    r"\b(?i:tonnellat[ae]|tonn?(?:e?s)?)\b(?! ?/)|(?<![\w/'’.])(?<!\ba )t(?![\w/'’=]|\.\w| [=/])|[\[(] ?[TN] ?[\])]"
)
OF_LOADS = re.compile(r"\b(?:caric|sovracc|forz|azion|pes[oi]|valor|unit|load|forc|permanent|variabil|accident)", re.I)
_NO_UNITS = re.compile(r"\b(?:[NS] ?[-–/] ?[NSEOW]|[Nn]\.? ?[°º]|(?<![/*·])(?<!\d )[A-Za-z](?= ?=))(?![^\W\d])")
"""Points of the compass, the sign for "number", and a symbol that is given a value."""


def names_other_unit(text: str, measure: Unit, figures: Collection[float], kinds: Collection[tuple[int, ...]]) -> bool:
    """Whether a text may put a column of `figures` in another unit than `measure`.

    `kinds` are the powers of the units of all the columns in use: a load of none of them, such as "in kN/m2" over line
    loads, counts too. A size such as "slab of 20 cm" counts only if its figure is in the column.
    """

    def unless_a_size(found: re.Match[str]) -> str:
        unit = unit_named(found[2])
        is_size = unit and not unit.powers[0] and unit.powers[1] and not _ANNOUNCED.search(plain)
        return "size" if is_size and float(found[1].replace(",", ".")) not in figures else found[0]

    plain = in_symbols(text)
    return bool(
        any(_doubtful_units(_QUANTITY.sub(unless_a_size, plain), measure))
        or any(_hinted_units(text, measure))
        or (measure.powers[0] and any(unit.powers not in kinds for unit in _spread_units(text, measure)))
    )


def quantities_and_rest(comment: str) -> tuple[list[str], str]:
    """The figures with units in a comment, each with any arithmetic around it; and the comment without them."""
    # A capital that opens a sentence is a symbol, as in "N from the column".
    text = re.sub(r"^[A-Z] (?=\w)", "symbol ", comment)
    if not re.search(r"\d", text):
        return [], text
    found = []

    def taken(working: re.Match[str]) -> str:
        found.append(working[0].strip())
        return " value "

    plain = in_symbols(text)
    marked = TERM.sub(lambda term: _as_operand(term, plain), plain)
    rest = _WORKING.sub(lambda each: taken(each) if "{" in each[0] else each[0], marked)
    return [re.sub("[{}]", "", each) for each in found], rest if found else text


def _as_operand(term: re.Match[str], text: str) -> str:
    """In braces, if it is a unit that follows a figure."""
    is_operand = _AFTER_FIGURE.search(text[: term.start()][-2:])
    name, times, rest = re.split(r"( ?\* ?(?=[^\W\d]{4})|x$|$)", term[0], maxsplit=1)
    return f"{{{name}}}{times}{rest}" if is_operand and unit_named(name) else term[0]


def units_named(text: str) -> list[Unit]:
    """All that a text names."""
    return [unit for term in TERM.findall(in_symbols(text)) if (unit := unit_named(term))]


@lru_cache(maxsize=1024)
def in_symbols(text: str) -> str:
    """With "kN al metro quadro" as "kn/mq", and without the initials and provinces that only look like units."""
    text = _ABBREVIATION.sub("abbreviation", _CAPITAL.sub("place", _NO_UNITS.sub("symbol ", text)))
    text = _SURNAME.sub(r"\1", _INITIAL.sub("initial ", text))
    text = normalised(text if OF_LOADS.search(text) else _PROVINCE.sub(" place", text))
    for words, symbol in _SPELT_OUT.items():
        text = re.sub(rf"\b(?:{words})\b", symbol, text)
    text = _PER_AREA.sub(lambda found: f"{found[1] or ' kn'}/{found[2]}", text).replace("  ", " ")
    text = _PER_LENGTH.sub(r"\1/m", text)
    return _INITIALS.sub(_unless_a_unit, text)


def _unless_a_unit(initials: re.Match[str]) -> str:
    letters = initials[0].replace(".", "")
    return initials[0] if unit_named(letters) or letters in ("um", "udm") else "initials"


def _doubtful_units(text: str, measure: Unit) -> Iterator[str]:
    """The words that may put a column in another unit than `measure`, or that look like a unit and cannot be read.

    "Loads in t/m" has one. "Beam T 30x50 cm", "DM 2018" and, over line loads, "a floor of 400 kg/m2" have none.
    The text must be `in_symbols`.
    """
    yield from _MULTIPLIER.findall(text)
    announced, unit_end = _ANNOUNCED.search(text), -2
    for found in TERM.finditer(text):
        term, before, after = found[0], text[max(found.start() - 20, 0) : found.start()], text[found.end() :][:20]
        is_announced = bool(announced and found.start() >= announced.start(1))
        words = re.findall(r"[^\W\d]+", term)
        if unit := unit_named(term):
            unit_end = found.end() if is_announced else unit_end
            is_harmless = not is_announced and _is_name_or_quantity(term, before, after, unit, measure)
            if not is_harmless and _would_rescale(unit, words, measure):
                yield term
        elif _is_foreign(words, measure):
            yield term
        elif is_announced and not _FILLER.fullmatch(term):
            if found.start() == unit_end + 1 and text[unit_end] == " ":
                # The units have been named, and the sentence goes on.
                announced = None
            else:
                yield term


def _hinted_units(text: str, measure: Unit) -> Iterator[str]:
    """The units anywhere in a sentence that follow no figure: in brackets, in words, or from elsewhere."""
    for found in _FORCE_IN_WORDS.finditer(text):
        if not _AFTER_FIGURE.search(text[: found.start()][-2:]) or found[0][0] in "[(":
            yield from _doubtful_units(in_symbols(f"in {found[0].strip('[]() ')}"), measure)
    text = in_symbols(text)
    for found in TERM.finditer(text):
        term, before, after = found[0], text[: found.start()][-2:], text[found.end() :]
        if len(term) == 1 or _AFTER_FIGURE.search(before):
            continue
        words, unit = re.findall(r"[^\W\d]+", term), unit_named(term)
        is_apart = re.search(r"[\[(,;:] ?$", before) and re.match(r" ?(?:[\])]|$)", after)
        if (is_apart and _would_rescale(unit, words, measure)) if unit else _is_foreign(words, measure):
            yield term


def _spread_units(text: str, measure: Unit) -> list[Unit]:
    """The units of a force per length, area or volume that follow no figure, unless the text names `measure` too."""
    text = in_symbols(text)
    named = [unit_named(each[0]) for each in TERM.finditer(text) if not _AFTER_FIGURE.search(text[: each.start()][-2:])]
    return [] if measure in named else [unit for unit in named if unit and unit.powers[0] and unit.powers[1] < 0]


def _is_name_or_quantity(term: str, before: str, after: str, unit: Unit, measure: Unit) -> bool:
    """A number before a unit may only count a floor, so a quantity is harmless only if it is of another kind."""
    if re.search(r"(?:\bin|[\[(]) ?$", before):
        return False
    if len(term.rstrip("234")) == 1 or term == "dm":
        is_numbered = term[-1].isdigit() or re.match(r"[.°]? ?\d", after)
        if (
            is_numbered
            or re.search(
                r"\b(?:trave|beam|sezione|section|a|piano|blocco|corpo|edificio|scala|lato|side|tipo) $", before
            )
            or (not before and after[:2] == " -")
        ):
            return True
    if re.search(r"\d ?[x*] ?[\d.,]+ ?$", before) and not unit.powers[0]:
        return True
    is_force = unit.powers[0] and not unit.powers[1]
    return bool(re.search(r"\d ?$", before)) and unit.powers != measure.powers and not is_force


def _would_rescale(unit: Unit, words: list[str], measure: Unit) -> bool:
    """Whether a unit differs from the measure, or has another force or length than the kN and m in it."""
    if unit.powers == measure.powers:
        return unit != measure
    parts = [each for word in words if (each := unit_named(word)) and each.size != 1]
    is_length = [not each.powers[0] and each.powers[1] for each in parts]
    return bool(
        (measure.powers[0] and any(each.powers[0] for each in parts))
        or (measure.powers[1] and any(is_length) and (measure.powers[0] or not unit.powers[0]))
    )


def _is_foreign(words: list[str], measure: Unit) -> bool:
    """Whether a term that cannot be read has a unit from elsewhere, or a force or a length in a product or a ratio."""
    if _COUNT.fullmatch("/".join(words)) and not (FOREIGN_FORCE.fullmatch(words[0]) or unit_named(words[0])):
        return False
    for base, foreign in enumerate((FOREIGN_FORCE, _FOREIGN_LENGTH)):
        known = (unit_named(word) for word in words if len(words) > 1)
        if measure.powers[base] and (any(map(foreign.fullmatch, words)) or any(u and u.powers[base] for u in known)):
            return True
    return False
