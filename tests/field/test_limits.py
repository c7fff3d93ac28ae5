"""Input past the limits is refused by a process that may use 700 MB."""

import gzip
import os
import resource
import subprocess
import zipfile
from pathlib import Path

import openpyxl
import pytest

from real_terminal import PATIENCE, PROGRAM
from support import JOINT_FLAGS

CAP = 700 * 2**20
IMPORT, ECHO = ["import", "Pump", "big"], ["analyse", "echo", "big", "--length", "80mm"]


def huge(path):
    with path.open("wb") as file:
        file.truncate(5 * 10**9)


def workbook(sheet_xml):
    def write(path):
        openpyxl.Workbook().save("small.xlsx")
        with (
            zipfile.ZipFile("small.xlsx") as small,
            zipfile.ZipFile(path, "w", 8, compresslevel=1) as big,
        ):
            for name in small.namelist():
                big.writestr(name, sheet_xml() if "worksheets/" in name else small.read(name))

    return write


def sheet_of(rows):
    space = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    return f'<worksheet xmlns="{space}"><sheetData>{rows}</sheetData></worksheet>'


def wide_rows():
    return sheet_of(
        "".join(f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in range(1, 9000))
    )


def export_bomb(path):
    header = b'{"format":"boltwright-job","version":1,"job":"","records":1}\n'
    path.write_bytes(gzip.compress(header) + gzip.compress(bytes(10**7)) * 500)


@pytest.mark.parametrize(
    ("make", "line", "said"),
    [
        (huge, IMPORT, "limit of 200 MB"),
        (huge, ["merge", "big"], "limit of 200 MB"),
        (lambda path: path.symlink_to("/dev/zero"), ECHO, "limit of 200 MB"),
        (
            lambda path: path.write_text("time (us),amplitude\n" + "1,2\n" * (10**7 + 1)),
            ECHO,
            "10,000,000",
        ),
        (lambda path: path.write_text("," * 10**8), IMPORT, "a line of over a million"),
        (workbook(lambda: bytes(201 * 10**6)), IMPORT, "limit of 200 MB"),
        (workbook(wide_rows), IMPORT, "limit of 10,000,000 cells"),
        (export_bomb, ["merge", "big"], "limit of 200 MB"),
        (
            Path.touch,
            [
                "job",
                "new",
                "P",
                "--group",
                "G",
                "--bolts",
                "999999999",
                *JOINT_FLAGS,
                "--target",
                "70%",
                "--tolerance",
                "10%",
            ],
            "1,000 bolts",
        ),
        (Path.touch, ["sequence", "999999999"], "1,000"),
        (huge, ["listen", "./big", "loop://"], "larger than the limit"),
    ],
)
def test_refused_with_the_limit_named(workspace, group, make, line, said):
    make(Path("big"))
    result = subprocess.run(
        [PROGRAM, "--db", workspace.path, *line],
        capture_output=True,
        text=True,
        timeout=2 * PATIENCE,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
    )
    Path("big").unlink()
    assert (result.returncode, said in result.stdout + result.stderr) == (1, True), result.stderr
