"""Where is everyone, what's next, and when are we done?"""

from crewsched.ui.dispatch.board import board
from crewsched.ui.dispatch.toolbar import toolbar
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.frame import end_page

view = open_view()
planning = view.planner.state
toolbar(view)
board(view)
end_page(view, lambda: view.planner.state, planning)
