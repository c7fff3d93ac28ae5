"""Bringing the lists up to date for groups that hold a date in the future."""

from contextlib import suppress

from boltwright.core.errors import BoltwrightError
from boltwright.jobs.status import reassess_group
from boltwright.jobs.workspace import Workspace

# The last order of each group that was ahead. A migration adds others to have them refreshed.
_SETTING = "groups-to-refresh"
# With more than this it is likelier that the clock is behind, and the start must not wait.
_MOST_GROUPS = 100


def recover_from_wrong_dates(workspace: Workspace) -> None:
    """Works out again what is cached of each group that has come to be, or ceased to be, ahead.

    States and audit dates that were cached under a wrong clock would otherwise stay until the
    group's next reading.
    """
    store = workspace.store
    # On a disk that is read-only or busy, this waits for the next start.
    with suppress(BoltwrightError):
        ahead, known = store.ordering.pushed_groups(), store.setting(_SETTING, dict[str, int]) or {}
        changed = [one for one in ahead | known if ahead.get(one) != known.get(one)]
        if not changed or len(changed) > _MOST_GROUPS:
            return
        with store.transaction(wait=False):
            for group_id in changed:
                if not known.get(group_id) and store.ordering.places(group_id).reorders:
                    store.ordering.remember_if_ahead(group_id)
                group = workspace.group(group_id)
                reassess_group(workspace, group)
            store.save_setting(_SETTING, ahead)
