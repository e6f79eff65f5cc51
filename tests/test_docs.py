import re

from crewsched.paths import ROOT


def test_the_documented_example_prints_what_its_comments_say(capsys):
    [example] = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/reference.md").read_text("utf-8"), re.S
    )
    exec(example, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"  # (.*)", example)
