"""The company's name, logo and paper size, kept on this computer."""

import io
from dataclasses import dataclass
from pathlib import Path

from boltwright.core.errors import InputError
from boltwright.jobs.workspace import Workspace

PAPERS = ("a4", "letter")
_LOGO_PIXELS = 800, 240


@dataclass(frozen=True, slots=True)
class Letterhead:
    company: str = ""
    # As a PNG, so that the report does not depend on a file that may move.
    logo: bytes = b""
    paper: str = "a4"


def letterhead(workspace: Workspace) -> Letterhead:
    return workspace.store.setting("letterhead", Letterhead) or Letterhead()


def save_letterhead(workspace: Workspace, chosen: Letterhead) -> None:
    workspace.store.save_setting("letterhead", chosen)


def read_logo(path: Path) -> bytes:
    """Returns a PNG or JPEG picture as a PNG that is small enough for a letterhead."""
    from PIL import Image

    png = io.BytesIO()
    try:
        with Image.open(path, formats=("PNG", "JPEG")) as image:
            image.thumbnail(_LOGO_PIXELS)
            image.convert("RGBA").save(png, "PNG")
    except (OSError, ValueError, Image.DecompressionBombError):
        raise InputError(f"{path} is not a PNG or JPEG picture that can be read.", "logo") from None
    return png.getvalue()
