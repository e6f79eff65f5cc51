"""The script that Streamlit runs for every page: the frame, then the page itself."""

from pathlib import Path

import streamlit as st

from crewsched.paths import ROOT
from crewsched.ui.visitor import keys, notices

_PAGES = {
    "Dispatch": ":material/map:",
    "Replay": ":material/history:",
    "Crews": ":material/engineering:",
    "Report": ":material/summarize:",
    "Compare": ":material/balance:",
    "Storms": ":material/thunderstorm:",
}

st.set_page_config("crewsched", Path(__file__).with_name("static") / "icon.svg", "wide")
pages = [
    st.Page(ROOT / "pages" / f"{title.lower()}.py", title=title, icon=icon)
    for title, icon in _PAGES.items()
]
page = st.navigation(pages, position="top")
st.html(Path(__file__).with_name("static") / "page.css")
if st.session_state.pop(keys.GO_TO_DISPATCH, False):
    st.switch_page(pages[0])
page.run()
notices.show()
