"""Start a storm, reopen one, or look back over it."""

from crewsched.ui.storms.feed import outage_feed
from crewsched.ui.storms.from_files import from_files
from crewsched.ui.storms.history import history
from crewsched.ui.storms.library import library
from crewsched.ui.storms.roads import roads
from crewsched.ui.storms.starting import from_sample
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.frame import tabbed_page

tabbed_page(
    open_view(),
    "Storms",
    {
        "Open": library,
        "New from my files": from_files,
        "New from a sample": from_sample,
        "Outage feed": outage_feed,
        "Roads": roads,
        "History": history,
    },
)
