"""Each page's Python blocks, run in order in a folder that holds only the example inputs."""

import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]
BLOCKS = {
    page.name: blocks
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    if (blocks := re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL))
}


def test_the_blocks_are_found():
    assert {"python.md", "split-a-region.md", "mesh-a-basin.md"} <= set(BLOCKS)


@pytest.mark.parametrize("page", BLOCKS)
def test_the_code_runs(page):
    shutil.copytree(ROOT / "examples", "examples")
    exec("\n".join(BLOCKS[page]), {})
