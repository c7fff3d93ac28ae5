"""The tables that can be read from the app, each with its explanation."""

from boltwright.core.progress import Meter
from boltwright.core.records import Job
from boltwright.jobs.calibration.points import for_points
from boltwright.jobs.calibration.session import CalibrationSession
from boltwright.jobs.importing.joint_list import import_joints
from boltwright.jobs.importing.readings import import_readings
from boltwright.jobs.importing.samples import for_joints, for_readings, for_trace
from boltwright.jobs.live.group_session import GroupSession
from boltwright.jobs.workspace import Workspace
from boltwright.tui.screens.files.tables import ReadRequest, TableFileForm


def readings_form(workspace: Workspace, job: Job) -> TableFileForm:
    about = (
        "All of the file is stored or none of it, and importing it again adds nothing. You see "
        "how it is read first. A clean file looks like this:\n\n"
        "group,bolt,stage,time of flight (us),temperature (C),time,operator\n"
        "Casing,1,reference,81.494,20.0,2026-03-14 09:26:53,AK\n"
        "Casing,1,tighten,82.100,23.0,2026-03-14 10:02:11,AK\n\n"
        "u on the job's screen undoes an import, and f writes a blank sheet to fill in. "
        "A job exported by another laptop is merged instead: m on Home."
    )

    def read(asked: ReadRequest, meter: Meter) -> str:
        return import_readings(workspace, job, asked.path, asked.choices, meter).words

    return TableFileForm([job.name, "Import readings"], about, for_readings(workspace, job), read)


def joints_form(workspace: Workspace, job: Job) -> TableFileForm:
    about = (
        "A table with a row for each joint, such as:\n\n"
        "group,size,class,material,clamp (mm),length (mm),target (kN),tolerance (%)\n"
        "Inlet,6,300,B7,80,125,70,15\n\n"
        "bolts and thread can stand for size and class, and a template for anything."
    )

    def read(asked: ReadRequest, meter: Meter) -> str:
        path, choices, revise = asked
        return import_joints(workspace, job.name, path, choices, meter, revise=revise).words

    return TableFileForm([job.name, "Import joints"], about, for_joints(workspace, job), read)


def trace_form(session: GroupSession, what: str, about: str) -> TableFileForm:
    """Returns the form for the curve or the scan of the bolt in hand."""
    assert session.trace_file is not None
    return TableFileForm(
        [f"Bolt {session.navigator.status.name}", f"Read its {what}"],
        about,
        for_trace(session.trace_file),
        lambda asked, meter: session.read_trace(asked.path, asked.choices),
        direct=True,
    )


def points_form(session: CalibrationSession, about: str) -> TableFileForm:
    return TableFileForm(
        ["Calibration points"],
        f"The file's points replace those so far. {about}",
        for_points(session.procedure),
        lambda asked, meter: session.add_file(asked.path, asked.choices),
        direct=True,
    )
