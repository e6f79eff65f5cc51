"""How did the storm unfold?"""

from crewsched.ui.replay.player import choose_replay, transport
from crewsched.ui.replay.views import moment
from crewsched.ui.view import open_view

player = choose_replay(open_view())
transport(player)
moment(player)
