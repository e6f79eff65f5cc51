"""Faults as planning reads them: each customer counted once, and every wait a link."""

from collections.abc import Mapping
from typing import NamedTuple

from crewsched.model.fault import Fault
from crewsched.model.network.damage import Damage, counted
from crewsched.model.stages import Stages


class Wiring(NamedTuple):
    faults: Mapping[str, Fault]
    back_with: Mapping[str, str]  # as `Problem.back_with`

    @classmethod
    def of(
        cls, faults: Mapping[str, Fault], damage: Damage | None, counts: Mapping[str, int]
    ) -> "Wiring":
        """`damage` is by those of `faults` that are out. `counts` replace their own."""
        stages = Stages(faults)
        faults, last = stages.as_one_outage() if stages else faults, stages.last()
        if damage is None:
            return cls(faults, last)
        return cls(damage.linked(counted(faults, counts)), damage.back_with(last))
