"""What a user said about a layout of columns, kept on this laptop for the next such file."""

import hashlib
from collections.abc import Mapping

from boltwright.drivers.files.titles import title_key
from boltwright.jobs.importing.preview import Preview
from boltwright.jobs.workspace import Workspace


def _key(preview: Preview) -> str:
    titles = (title_key(column.title) for column in preview.columns.values())
    layout = "|".join([preview.titles_offered[0], *titles])
    return f"layout:{hashlib.sha256(layout.encode(errors='replace')).hexdigest()[:32]}"


def remembered(workspace: Workspace, preview: Preview) -> dict[str, str]:
    return workspace.store.setting(_key(preview), dict[str, str]) or {}


def remember(workspace: Workspace, preview: Preview, answers: Mapping[str, str]) -> None:
    if answers != remembered(workspace, preview):
        workspace.store.save_setting(_key(preview), dict(answers))
