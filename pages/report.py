"""Who is out, and until when?"""

from crewsched.ui.report.publishing import times_to_publish
from crewsched.ui.report.situation import situation
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.frame import tabbed_page

tabbed_page(open_view(), "Report", {"Situation": situation, "Times to publish": times_to_publish})
