"""Which method, and how far from the best possible?"""

from crewsched.ui.compare.methods import methods
from crewsched.ui.compare.objectives import objectives
from crewsched.ui.compare.study import study
from crewsched.ui.frame import tabbed_page
from crewsched.ui.view import open_view

tabbed_page(
    open_view(),
    "Compare",
    {
        "Methods": methods,
        "Aims and priorities": objectives,
        "The thesis's study": lambda _: study(),
    },
)
