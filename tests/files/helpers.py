"""Small files to read, and short ways to read them."""

import json

import pytest

from crewsched.files.faults import read_faults
from crewsched.files.options import ReadOptions
from crewsched.files.parts import sort_tables, tables_in
from crewsched.files.source import Source
from crewsched.model import Center, InputError

FILES = {
    "faults": (
        "fault_id,lat,lon,repair_minutes,customers,priority,needs,upstream,reported_minute,notes\n"
        "007,35,-80,30,,,,,,\n7,35,-80,0,12,1,bucket,007,5,Clinic\n"
    ),
    "centers": "center_id,lat,lon,crews\nC,35,-80,2\n",
    "crews": (
        "crew_id,center_id,skills,available_minute,work_minutes,rest_minutes\n"
        "A,C,bucket|digger,15,960,480\n"
    ),
    "travel": "from,7,C,007\nC,1,0,2\n007,3,4,0\n7,0,5,6\n",
    "actuals": "fault_id,actual_minutes\n007,45\n",
}


def folder_with(tmp_path, **changes):
    for name, text in (FILES | changes).items():
        if text:
            (tmp_path / f"{name}.csv").write_text(text)
    return tmp_path


HERE = [Center("C", 40, -75)]


def read(content, **options):
    content = json.dumps(content) if isinstance(content, dict | list) else content
    source = Source("list.txt", content.encode() if isinstance(content, str) else content)
    given = ReadOptions(**{"default_repair": 60} | options)
    return read_faults(
        sort_tables(tables_in([source], given.encoding), given.lists)["faults"], given, HERE
    )


def essentials(fault_list):
    return [(fault.lat, fault.lon, fault.customers) for fault in fault_list.faults]


def problems(content, **options):
    with pytest.raises(InputError) as raised:
        read(content, **options)
    return raised.value.problems


def square(lat, lon):
    return [
        [lon + x, lat + y]
        for x, y in (
            (-0.01, -0.01),
            (0, -0.01),
            (0.01, -0.01),
            (0.01, 0.01),
            (-0.01, 0.01),
            (-0.01, -0.01),
        )
    ]
