"""How soon work finishes after kill -9, with the default lease: `python -m benchmarks.faults`.

Each kill strikes amid an upload, a check and a publication. It honours DATABASE_URL and REDIS_URL.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.faults.kills import MAX_RECOVERY_SECONDS, VICTIMS, kill_amid_work
from tests.faults.site import running_site


def main() -> int:
    recoveries = {}
    with TemporaryDirectory() as folder, running_site(Path(folder)) as site:
        for victim in VICTIMS:
            recoveries[victim] = kill_amid_work(site, victim)
            site.reset()
    print("| kill -9 of | Seconds until all work is done |\n|---|---:|")
    for victim, seconds in recoveries.items():
        print(f"| {victim} | {seconds:.0f} |")
    return int(max(recoveries.values()) > MAX_RECOVERY_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
