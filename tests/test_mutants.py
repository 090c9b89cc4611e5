"""`make mutants` is too slow for every run. This keeps its planted bugs applicable."""

from mutants import MUTANTS

from pagelab import build


def test_each_planted_bug_fits_exactly_one_place():
    places = {m.name: (build.ROOT / m.file).read_text().count(m.right) for m in MUTANTS}
    assert places == dict.fromkeys(places, 1)
