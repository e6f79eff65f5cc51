"""Faults, crews, plans and the evaluator. Imports nothing else of ours."""

from crewsched.model.clock import Clock
from crewsched.model.crew import Crew, District
from crewsched.model.errors import FieldError, InputError
from crewsched.model.evaluate import evaluate
from crewsched.model.fault import Fault
from crewsched.model.place import Center, Place
from crewsched.model.plan import OBJECTIVES, Interruption, Job, Objective, Plan, Routes, rank
from crewsched.model.problem import CrewStart, Problem
from crewsched.model.scenario import Scenario, numbered_crews
from crewsched.model.travel import Travel, TravelTable
from crewsched.model.wording import count_label, duration_label, first_few

__all__ = [
    "OBJECTIVES",
    "Center",
    "Clock",
    "Crew",
    "CrewStart",
    "District",
    "Fault",
    "FieldError",
    "InputError",
    "Interruption",
    "Job",
    "Objective",
    "Place",
    "Plan",
    "Problem",
    "Routes",
    "Scenario",
    "Travel",
    "TravelTable",
    "count_label",
    "duration_label",
    "evaluate",
    "first_few",
    "numbered_crews",
    "rank",
]
