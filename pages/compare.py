"""Which method, and how far from the best possible?"""

from crewsched.ui.compare.methods import methods
from crewsched.ui.compare.objectives import objectives
from crewsched.ui.compare.study import study
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.frame import tabbed_page

tabbed_page(
    open_view(),
    "Compare",
    {
        "Methods": methods,
        "Aims and priorities": objectives,
        "The thesis's study": lambda _: study(),
    },
)
