"""A storm at one minute: its tickets, its crews, and the changes that concern both."""

from crewsched.storm.state.crew import CrewState
from crewsched.storm.state.settings import DEFAULT_INTERVAL, Settings
from crewsched.storm.state.storm import Storm
from crewsched.storm.state.ticket import Ticket

__all__ = ["DEFAULT_INTERVAL", "CrewState", "Settings", "Storm", "Ticket"]
