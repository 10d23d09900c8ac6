"""The manual's examples run as written: each page's sh and python blocks, in order, in an empty folder."""

import re
import subprocess
from pathlib import Path

import pytest

from hfsp.cli.main import app
from tests.processes import environment

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks_of(page):
    """Installing and testing are left to .ci/run."""
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(language, code) for language, code in blocks if "pip install" not in code]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    shell = "import subprocess; subprocess.run(['bash', '-ec', {!r}], check=True)"
    script = "\n".join(
        code if language == "python" else shell.format(code) for language, code in blocks_of(page)
    )
    ended = subprocess.run(
        ["python", "-c", script], cwd=tmp_path, env=environment(), capture_output=True, text=True
    )
    assert ended.returncode == 0, ended.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_reference_names_every_command_and_option():
    from typer.main import get_command

    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    for name, command in get_command(app).commands.items():
        assert f"hfsp {name}" in reference
        for option in (option for parameter in command.params for option in parameter.opts):
            assert not option.startswith("--") or option in reference, f"{name} {option}"
