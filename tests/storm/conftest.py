import pytest

from crewsched.storm.events import PlanAccepted
from crewsched.storm.outlook import Outlook
from crewsched.storm.settings import Settings
from tests.builders import by_hand, fault


class Room:
    """Every drive takes 10 minutes. K1 does a (100) then b (50), and K2 c (30) then d (20)."""

    def __init__(self, store, live):
        self.store = store
        faults = [fault("a", 100), fault("b", 50), fault("c", 30), fault("d", 20)]
        plan = PlanAccepted({"K1": ("a", "b"), "K2": ("c", "d")}, "heuristic")
        store.start("storm", by_hand(faults, crews=2), Settings(), "Ann", plan, live=live)

    def record(self, *events, author="Ann", **options):
        for event in events:
            self.store.record("storm", event, author, **options)

    @property
    def outlook(self):
        return Outlook(self.store.storm("storm"))

    def job(self, fault_id):
        outlook = self.outlook
        job = outlook.plan.job_of[fault_id]
        return outlook.status(fault_id), job.crew_id, job.depart, job.start, job.finish


@pytest.fixture
def drill(store):
    return Room(store, live=False)


@pytest.fixture
def live(store):
    return Room(store, live=True)
