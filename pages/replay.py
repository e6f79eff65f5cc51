"""How did the storm unfold?"""

from crewsched.ui.replay.player import transport
from crewsched.ui.replay.storm_choice import choose_replay
from crewsched.ui.replay.views import moment
from crewsched.ui.visitor.view import open_view

if player := choose_replay(open_view()):
    transport(player)
    moment(player)
