"""Areas' restoration times as a table, and as JSON."""

import json
from collections.abc import Sequence
from datetime import datetime

from crewsched.files.exports.handout import Cell, Sheet
from crewsched.storm.figures.area_etrs import AreaEtr
from crewsched.storm.outlook import Outlook

_HEADER = (
    "area by customers_out faults_left proposed published published_at chance standing "
    "first_published revisions share_back_by_first"
)


def etr_sheet(outlook: Outlook, etrs: Sequence[AreaEtr]) -> Sheet:
    def time(minute: int | None) -> datetime | None:
        at = outlook.storm.clock.at
        return None if minute is None else at(minute).replace(second=0, microsecond=0)

    def row(etr: AreaEtr) -> tuple[Cell, ...]:
        first, last = (etr.published[0], etr.published[-1]) if etr.published else (None, None)
        return (
            *(etr.area.label, etr.area.name and (etr.area.column or "nearest center")),
            *(etr.customers_out, sum(map(outlook.storm.is_open, etr.fault_ids))),
            *(time(etr.proposed), *map(time, (last.etr, last.given) if last else (None, None))),
            *(etr.chance and round(etr.chance, 2), etr.standing),
            *(time(first.etr if first else None), etr.revisions),
            etr.share_kept and round(etr.share_kept, 3),
        )

    return [tuple(_HEADER.split()), *map(row, etrs)]


def etr_json(outlook: Outlook, etrs: Sequence[AreaEtr], confidence: float) -> bytes:
    storm, (header, *rows) = outlook.storm, etr_sheet(outlook, etrs)
    document = {
        "storm": storm.name,
        "as_of": storm.clock.at(storm.now).replace(second=0, microsecond=0),
        "confidence": confidence,
        "still_assessing": outlook.is_still_assessing,
        "etrs": [dict(zip(header, row, strict=True)) for row in rows],
    }
    return json.dumps(document, default=datetime.isoformat).encode()
