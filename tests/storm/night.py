"""A synthetic night: the true outages, and a feed and crews that tell of them badly."""

import random
from dataclasses import dataclass, field
from datetime import datetime
from itertools import count

from crewsched.files.options import ReadOptions
from crewsched.files.source import Source
from crewsched.storm.events.phones import CrewReported, weighed
from crewsched.storm.feed.intake import read_export, update
from crewsched.storm.state.origin import Edition

MOST_LAG = 25


@dataclass
class TrueOutage:
    pole: int  # the storm only keeps this as a detail, so it shows which outage a ticket really is
    name: str
    lat: float
    lon: float
    customers: int
    began: datetime
    work_left: int
    leaves_feed: int | None = None
    merged: bool = False
    said_finished: int | None = None


@dataclass
class Night:
    desk: object
    clock: object
    rng: random.Random
    outages: list[TrueOutage] = field(default_factory=list)
    numbers: count = field(default_factory=lambda: count(1))
    minute: int = 0
    missed: TrueOutage | None = None

    @property
    def storm(self):
        return self.desk.store.storm(self.desk.name)

    def pass_time(self):
        """Crews work wherever the storm has them, and most say so when they are done."""
        self.clock.pass_minutes(minutes := self.rng.choice([5, 10, 20]))
        self.minute += minutes
        for crew_id, state in self.storm.crews.items():
            if (job := state.current) and job.start <= self.minute:
                outage = self._outage_of(job.fault_id)
                outage.work_left -= minutes
                if outage.work_left <= 0 and outage.leaves_feed is None:
                    outage.leaves_feed = self.minute + self.rng.randint(0, MOST_LAG)
                    if self.rng.random() < 0.7:
                        self._say(crew_id, job.fault_id, "finished")

    def weather(self):
        """A new outage, often where another is or was."""
        rng, pole = self.rng, next(self.numbers)
        spots = [(outage.lat, outage.lon) for outage in self.outages]
        fresh = (round(35 + rng.random() / 9, 2), round(-80 - rng.random() / 9, 2))
        lat, lon = rng.choice(spots) if spots and rng.random() < 0.3 else fresh
        began = self.clock.now.replace(second=pole % 60)
        customers, work = rng.choice([1, 3, 40, 900]), rng.randint(20, 120)
        self.outages.append(TrueOutage(pole, f"T{pole}", lat, lon, customers, began, work))

    def office(self):
        """Somebody at the outage system renumbers, recounts or merges a ticket."""
        out = [outage for outage in self.outages if outage.leaves_feed is None]
        if len(out) < 2:
            return
        one, other = self.rng.sample(out, 2)
        match self.rng.choice(["renumber", "recount", "merge"]):
            case "renumber":
                one.name = f"T{next(self.numbers)}"
            case "recount":
                one.customers = self.rng.randint(1, 2 * one.customers)
            case "merge":
                other.customers += one.customers
                one.leaves_feed, one.merged = self.minute, self.rng.random() < 0.5

    def misreport(self):
        """A wrong tap, or one from a page that is long out of date."""
        storm, rng = self.storm, self.rng
        crew_id = rng.choice(list(storm.crews))
        job, said = storm.crews[crew_id].current, rng.choice(["finished", "arrived", "leaving"])
        if job and rng.random() < 0.6:
            self._say(crew_id, job.fault_id, said)
            if said == "finished" and rng.random() < 0.3:
                self._say(crew_id, job.fault_id, "unfinished")
        elif storm.tickets:
            self._say(crew_id, rng.choice([ticket.id for ticket in storm.tickets]), said)

    def poll(self):
        """Merges an export, and returns the outages that it lists as out."""
        listed = [o for o in self.outages if o.leaves_feed is None or o.leaves_feed > self.minute]
        if listed and self.rng.random() < 0.2 and self.missed is None:
            listed.remove(missed := self.rng.choice(listed))
            self.missed = missed
        else:
            self.missed = None
        rows = [(outage, "Open") for outage in listed]
        rows += [(outage, "Merged") for outage in self.outages if outage.merged]
        text = "outage_id,lat,lon,customers,start_time,status,Pole\n" + "".join(
            f"{o.name},{o.lat},{o.lon},{o.customers},{o.began.isoformat()},{status},P{o.pole}\n"
            for o, status in rows
        )
        source, options = Source("feed.csv", text.encode()), ReadOptions(default_repair=60)
        update(self.desk, read_export(self.storm, source, Edition(), options), force=True)
        return listed

    def _outage_of(self, fault_id):
        pole = self.storm.tickets[fault_id].fault.details["Pole"]
        return next(outage for outage in self.outages if f"P{outage.pole}" == pole)

    def _say(self, crew_id, fault_id, said):
        report = CrewReported(fault_id, crew_id, said, receipt=str(next(self.numbers)))
        self.desk.record(lambda storm: weighed(storm, report))
        was_heard = self.desk.store.journal(self.desk.name).entries[-1].event == report
        if was_heard and said in ("finished", "unfinished"):
            self._outage_of(fault_id).said_finished = self.minute if said == "finished" else None
