import json
import re

import numpy as np
import pytest

from crewsched import Center, Crew, Fault, InputError, Scenario, solve
from crewsched.paths import ROOT


def test_the_documented_example_prints_what_its_comments_say(capsys):
    [example] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/reference.md").read_text("utf-8"), re.S
    )
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", example)


def test_the_worked_example_gives_the_json_beside_it(crewsched, tmp_path):
    section = (ROOT / "docs/reference.md").read_text("utf-8").split("### A worked example")[1]
    files, shown = re.findall(r"```\w*\n(.*?)```", section, re.S)[:2]
    heading, *lines = files.splitlines()
    for name in re.finditer(r"\S+", heading):
        cells = (line[name.start() :].split(" ")[0] for line in lines)
        (tmp_path / name[0]).write_text("\n".join(cells))
    printed = json.loads(crewsched("plan", tmp_path, "--json", "--iterations", 100)[1])
    assert json.loads(shown).items() <= printed.items()


def test_a_scenario_can_be_built_from_numpys_numbers():
    faults = [Fault("a", np.float32(35), np.float64(-80), np.int64(90), customers=np.int32(4))]
    result = solve(Scenario(faults, [Center("C", 35, -80)], [Crew("K", "C")]), "heuristic")
    assert json.loads(json.dumps(result.to_dict()))["customer_minutes"] == 360


def test_a_name_is_not_a_scenario():
    with pytest.raises(InputError, match="load"):
        solve("april-2011")
