"""Where is everyone, what's next, and when are we done?"""

from crewsched.ui.dispatch.board import board
from crewsched.ui.dispatch.faults import faults
from crewsched.ui.dispatch.toolbar import toolbar
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.clicks import keep_gone_buttons

view = open_view()
toolbar(view)
previewing = board(view)
faults(view, under_preview=previewing)
keep_gone_buttons()
