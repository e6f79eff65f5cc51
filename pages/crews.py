"""What do I tell this crew?"""

from crewsched.ui.crews.how_many import how_many_crews
from crewsched.ui.crews.roster import roster
from crewsched.ui.crews.run_sheet import run_sheet
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.frame import tabbed_page

tabbed_page(
    open_view(),
    "Crews",
    {"Run sheets": run_sheet, "Roster": roster, "How many crews?": how_many_crews},
)
