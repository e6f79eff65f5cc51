"""What do I tell this crew?"""

from crewsched.ui.crews.roster import roster
from crewsched.ui.crews.run_sheet import run_sheet
from crewsched.ui.crews.staffing import staffing
from crewsched.ui.frame import tabbed_page
from crewsched.ui.view import open_view

tabbed_page(
    open_view(), "Crews", {"Run sheets": run_sheet, "Roster": roster, "How many crews?": staffing}
)
