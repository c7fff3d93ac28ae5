"""The manual's examples, run as written."""

import doctest
import re
import shlex
from pathlib import Path

from boltwright import api
from boltwright.cli.main import COMMANDS
from boltwright.drivers.registry import driver_names, make_driver

ROOT = Path(__file__).resolve().parents[1]
PAGES = {p: p.read_text(encoding="utf-8") for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
# Each import has a name of its own.
BATCH = re.compile(r"(?<=batch )\w{8}")


def blocks(language):
    fence = re.compile(f"```{language}\n(.*?)```", re.DOTALL)
    return [block for _, text in sorted(PAGES.items()) for block in fence.findall(text)]


def test_commands_and_functions_give_what_the_manual_shows(run):
    Path("readings.csv").write_text(blocks("csv")[0])
    for block in blocks("console"):
        for example in block.split("$ boltwright ")[1:]:
            line, _, shown = example.partition("\n")
            assert BATCH.sub("", run(*shlex.split(line)).output) == BATCH.sub("", shown)
    (session,) = blocks("pycon")
    examples = doctest.DocTestParser().get_doctest(session, {}, "manual", None, 0)
    assert doctest.DocTestRunner().run(examples).failed == 0


def test_every_function_for_scripts_is_in_the_manual():
    assert [
        name for name in api.__all__ if f"| `{name}" not in PAGES[ROOT / "docs/commands.md"]
    ] == []


def test_the_sample_profile_loads(tmp_path):
    (tmp_path / "gauge.toml").write_text(blocks("toml")[0])
    assert make_driver("gauge.toml").port_settings.baud == 19200


def test_every_command_and_driver_is_in_the_manual():
    assert [c for c in COMMANDS if f"| `{c}" not in PAGES[ROOT / "docs/commands.md"]] == []
    assert [d for d in driver_names() if f"`{d}`" not in PAGES[ROOT / "docs/instruments.md"]] == []


def test_links_lead_somewhere():
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            assert target.exists(), f"{page.name}: {file}"
            titles = re.findall("^#+ (.*)", PAGES.get(target, ""), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
            assert anchor in ("", *anchors), f"{page.name}: {file}#{anchor}"


def test_every_hold_that_the_manual_lists_is_one_that_the_code_gives():
    table = PAGES[ROOT / "docs/holds.md"].split("## Accepting")[0]
    codes = re.findall(r"`([a-z]+(?:-[a-z]+)+|yielded)`", table)
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "core").rglob("*.py"))
    # These are put together from the name of an instrument, or of a sign.
    composed = re.compile(r"other-(gauge|transducer)|(torque|angle|wave-ratio)-disagrees")
    assert len(codes) > 20
    assert [c for c in codes if f'"{c}"' not in source and not composed.fullmatch(c)] == []
