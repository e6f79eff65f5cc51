"""Who is out, and until when?"""

from crewsched.ui.report.situation import situation
from crewsched.ui.visitor.view import open_view
from crewsched.ui.widgets.frame import end_page, page_heading

view = open_view()
page_heading(view, "Report")
situation(view)
end_page(view)
