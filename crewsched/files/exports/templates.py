"""A blank scenario to fill in."""

from crewsched.files.exports.handout import Sheet

TEMPLATES: dict[str, Sheet] = {
    name: [tuple(header.split())]
    for name, header in {
        "faults": (
            "fault_id lat lon repair_minutes customers priority needs upstream "
            "reported_minute notes after due_minute"
        ),
        "centers": "center_id name lat lon crews",
        "crews": (
            "crew_id center_id skills available_minute work_minutes rest_minutes leaves_minute"
        ),
    }.items()
}
