"""The examples of the manual run."""

import re

from conftest import FIXTURES


def test_the_examples_of_the_manual_run_in_their_order(tmp_path, monkeypatch):
    page = (FIXTURES.parent / "docs/python.md").read_text()
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), names)
    assert names["result"].changes["shift_min"].min() >= 0
    assert names["live"].now_s == names["time"] + 30
    assert (tmp_path / "plan.html").exists()
