"""What the table shows of each fault, beyond what the map does."""

from typing import Any

from crewsched.storm.figures.totals import customers_out
from crewsched.storm.outlook import Outlook
from crewsched.ui.widgets.map.scene import Scene
from crewsched.ui.widgets.text import column_label

_LONGEST_VALUE = 120


def with_rows(scene: Scene, outlook: Outlook) -> dict[str, Any]:
    storm, columns, pins = outlook.storm, outlook.columns, outlook.problem.pins
    for row in scene["faults"]:
        fault = (ticket := storm.tickets[id_ := row["id"]]).fault
        row["out"], row["alias"] = customers_out(storm, ticket), ticket.feed_id or ""
        row["values"] = [fault.value(column)[:_LONGEST_VALUE] for column in columns]
        row["needs"], row["after"] = fault.needs or "", fault.after or ""
        row["pinned"] = id_ in pins
        likely = outlook.forecast.restored.get(id_)
        row["likely"] = (
            (likely.early, likely.late) if likely and likely.early != likely.late else None
        )
    unlisted = len(storm.tickets) - len(scene["faults"])
    labels = list(map(column_label, columns))
    return scene | {"columns": labels, "unlisted": unlisted, "live": storm.live}
