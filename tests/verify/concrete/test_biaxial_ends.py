"""How much of the moment out of the plane meets the moment at the end of a plane model's column."""

from math import pi, sin

import pytest
from builders import PINNED_COLUMN, bar, column, rectangle, row

from campata.verify import check

HEIGHT = 6.0


def biaxial(supports=PINNED_COLUMN, p=250, **tables):
    """The utilisation, and the share of N·(ei + e2) that goes with the moment where it governs."""
    section = rectangle(300, 300, top="3ø18", bottom="3ø18")
    model = column(HEIGHT, p, supports=supports, section=section, loads=[{"nodes": "B", "my": 70}], **tables)
    verdict = check(model)
    both, alone = row(verdict, "biaxial_bending"), row(verdict, "buckling")
    return both.utilisation, both.values["mz_ed"] / alone.demand


@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_its_own_weight_leaves_a_column_pinned(ends):
    weight = 25 * 0.3**2 * HEIGHT
    spread = biaxial(self_weight=True, members={"C": bar(*ends, section="s")})[0]
    assert 0.98 * biaxial()[0] < spread < biaxial(p=250 + weight)[0] * 1.02


def test_a_given_length_near_the_height_changes_little():
    found = [biaxial(member={"buckling_length": [HEIGHT, k * HEIGHT]})[0] for k in (0.995, 1, 1.005)]
    assert found == pytest.approx([biaxial()[0]] * 3, rel=0.02)


@pytest.mark.parametrize(("factor", "least"), [(0.7, sin(pi * 0.3 / 0.7)), (2, 1)])
def test_ends_that_are_no_pins_take_the_moment_of_their_mode(factor, least):
    """A propped cantilever's point of inflection is 0.3·l from its root, and a free one's root takes it all."""
    share = biaxial(p=450, member={"buckling_length": [HEIGHT, factor * HEIGHT]})[1]
    assert least - 1e-6 <= share <= 1 + 1e-6


def test_a_cantilever_takes_the_whole_moment():
    assert biaxial({"A": "fixed"}, p=100)[1] == pytest.approx(1)
