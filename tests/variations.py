"""Other seeds and sizes, under which each lesson must still come out right (`make variations`)."""

import pytest

from pagelab.experiments.lab import Variation

AS_WRITTEN = Variation(quick=True)
OTHERS = [Variation(True, seed=2, scale=0.8), Variation(True, seed=3, scale=1.2),
          Variation(True, seed=4)]

# A test with this mark runs once in `make test`, and once for each of OTHERS in `make variations`.
each_variation = pytest.mark.parametrize("variation", [
    pytest.param(AS_WRITTEN, id="as-written"),
    *(pytest.param(other, id=f"seed-{other.seed}-scale-{other.scale:g}", marks=pytest.mark.varied)
      for other in OTHERS),
])

# A test with this mark is left to `make variations` altogether, even as it is written.
slow = pytest.mark.varied
