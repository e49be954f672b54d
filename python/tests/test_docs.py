"""The examples of docs/python.md run as they stand."""

import re
from pathlib import Path

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("".join(re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL)), names)
    assert names["values"].shape == names["amplitudes"].shape == (1000,)
    assert names["sample"].events == 100
    assert (tmp_path / "tops.lhe.gz").exists()
