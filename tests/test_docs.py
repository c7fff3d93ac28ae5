"""The manual's examples, run as written."""

import re
import shlex
from pathlib import Path

import pytest

from boltwright.cli.main import COMMANDS
from boltwright.drivers.registry import driver_names, make_driver
from boltwright.jobs.importing import import_readings

ROOT = Path(__file__).resolve().parents[1]
PAGES = {p: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


def blocks(language):
    fence = re.compile(f"```{language}\n(.*?)```", re.DOTALL)
    return [block for _, text in sorted(PAGES.items()) for block in fence.findall(text)]


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block[13:40])
def test_commands_print_what_the_manual_shows(run, block):
    for example in block.split("$ boltwright ")[1:]:
        line, _, shown = example.partition("\n")
        assert run(*shlex.split(line)).output == shown


def test_the_sample_profile_loads(tmp_path):
    (tmp_path / "gauge.toml").write_text(blocks("toml")[0])
    assert make_driver("gauge.toml").port_settings.baud == 19200


def test_the_sample_table_imports(workspace, job, group, tmp_path):
    (tmp_path / "in.csv").write_text(blocks("csv")[0])
    assert import_readings(workspace, job, tmp_path / "in.csv").added == 2


def test_every_command_and_driver_is_in_the_manual():
    assert [c for c in COMMANDS if f"| `{c}" not in PAGES[ROOT / "docs/commands.md"]] == []
    assert [d for d in driver_names() if f"`{d}`" not in PAGES[ROOT / "docs/instruments.md"]] == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
