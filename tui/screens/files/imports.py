"""The tables that can be read from the app, each with its explanation."""

from functools import partial

from boltwright.core.records import Job
from boltwright.jobs.calibration.calibrations import points_kind
from boltwright.jobs.calibration.session import CalibrationSession
from boltwright.jobs.importing.joint_list import JOINTS, import_joints
from boltwright.jobs.importing.reading_table import READINGS
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.workspace import Workspace
from boltwright.tui.screens.files.tables import TableFileForm


def readings_form(workspace: Workspace, job: Job) -> TableFileForm:
    about = (
        "All of the file is stored or none of it, and importing it again adds nothing. You see "
        "how it is read first. A clean file looks like this:\n\n"
        "group,bolt,stage,time of flight (us),temperature (C),time,operator\n"
        "Casing,1,reference,81.494,20.0,2026-03-14 09:26:53,AK\n"
        "Casing,1,tighten,82.100,23.0,2026-03-14 10:02:11,AK\n\n"
        "A job exported by another laptop is merged instead: m on Home."
    )
    crumbs = [job.name, "Import readings"]
    read = partial(import_readings, workspace, job)
    return TableFileForm(crumbs, about, READINGS, lambda *how: read(*how).words)


def joints_form(workspace: Workspace, job: Job) -> TableFileForm:
    about = (
        "A table with a row for each joint, such as:\n\n"
        "group,size,class,material,clamp (mm),length (mm),target (kN),tolerance (%)\n"
        "Inlet,6,300,B7,80,125,70,15\n\n"
        "bolts and thread can stand for size and class, and a template for anything."
    )
    crumbs = [job.name, "Import joints"]
    read = partial(import_joints, workspace, job.name)
    return TableFileForm(crumbs, about, JOINTS, lambda *how: read(*how).words)


def curve_form(session: GroupSession) -> TableFileForm:
    about = (
        "A table with the columns angle (deg) and torque (Nm), or displacement (um) and resistance "
        "(ohm). Bosch Rexroth results in JSON, and bolt analysers' text exports, are read too."
    )
    assert session.curve_kind is not None
    return TableFileForm(
        [f"Bolt {session.navigator.status.name}", "Read its curve"],
        about,
        session.curve_kind,
        lambda path, choices, meter: session.read_curve(path, choices),
        direct=True,
    )


def points_form(session: CalibrationSession, about: str) -> TableFileForm:
    return TableFileForm(
        ["Calibration points"],
        f"The file's points replace those so far. {about}",
        points_kind(session.procedure),
        lambda path, choices, meter: session.add_file(path, choices),
        direct=True,
    )
