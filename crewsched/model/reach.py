"""Where a crew can get to, when a travel table says that there is no way between some places."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from crewsched.model.place import Place
from crewsched.model.travel import IMPASSABLE, Travel


class Reach:
    """The ways among some places.

    The first of `places` are faults. A crew passes only through those that it repairs.
    """

    def __init__(self, travel: Travel, places: Sequence[Place]) -> None:
        self._row_of = {place.key: row for row, place in enumerate(places)}
        tabled = np.array([any(p.key in t.row_of for t in travel.tables) for p in places], np.bool_)
        self._ways = travel.matrix(places) < IMPASSABLE
        self._tabled = tabled

    def faults(
        self, home: Place, suitable: NDArray[np.bool_], *, and_back: bool
    ) -> NDArray[np.bool_]:
        reached = self._spread(self._ways, home, suitable)
        return reached & self._spread(self._ways.T, home, suitable) if and_back else reached

    def _spread(
        self, ways: NDArray[np.bool_], home: Place, suitable: NDArray[np.bool_]
    ) -> NDArray[np.bool_]:
        count = len(suitable)
        reached = newly = ways[self._row_of[home.key], :count] & suitable
        while newly.any():
            # A place that no table knows is no bridge to an island: its drives are only guesses.
            onward = ways[:count, :count][newly & self._tabled[:count]].any(axis=0)
            newly = onward & suitable & ~reached
            reached = reached | newly
        return np.asarray(reached)
