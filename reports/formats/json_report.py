"""The JSON report."""

import json

from boltwright.core.progress import Meter, metered
from boltwright.core.records import SignOff
from boltwright.reports import keys
from boltwright.reports.model import GroupReport, Report


def render(report: Report, meter: Meter) -> bytes:
    content = {
        "job": report.job.name,
        "made": report.made_at.isoformat(),
        "made_by": report.made_by,
        "program": report.program,
        "good": report.good,
        "simulated": report.simulated,
        "conflicts": report.conflicts,
        "altered": report.altered,
        "digest": report.digest,
        "sign_offs": [_sign_off(signed, report.digest) for signed in report.sign_offs],
        "groups": [_group(group) for group in metered(report.groups, meter)],
    }
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False).encode()


def _sign_off(signed: SignOff, digest: str) -> dict[str, object]:
    made = {"signer": signed.signer, "time": signed.stamp.time.isoformat()}
    return {**made, "digest": signed.digest, "covers": signed.digest == digest}


def _group(group: GroupReport) -> dict[str, object]:
    plan, band = group.plan, group.plan.band
    return {
        "group": plan.name,
        "method": plan.method,
        "target_kn": band.target / 1e3,
        "lower_limit_kn": band.low / 1e3,
        "upper_limit_kn": band.high / 1e3,
        "bolts": [
            keys.bolt_keys(plan.name, bolt, group.ranks.get(bolt.position), group.friction)
            for bolt in group.statuses
        ],
        "readings": [keys.reading_keys(plan.name, entry) for entry in group.history],
    }
