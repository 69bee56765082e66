"""Runs schemathesis against a portal of its own on loopback: `python -m benchmarks.api_fuzz [--seconds N]`.

Install schemathesis anywhere, and put it on the PATH. Further arguments go to `schemathesis run`. It honours
DATABASE_URL and REDIS_URL; PostgreSQL refuses more values than SQLite does.
"""

import json
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.portal.depositing import approved_project
from tests.support.contents import contents
from tests.support.portal import Portal

CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
# These would lock or remove the project that the other operations need, or take raw bytes.
SPOILERS = r"^(POST .*/(submit|members)/|PATCH .*/uploads/.*|DELETE /api/v1/(projects|files)/\{\w+\}/)$"
ENVIRONMENT = {"IONDOCK_APPROVE_OWN_PROJECTS": "true", "IONDOCK_API_CALLS_PER_MINUTE": "1000000"}


def configuration(portal: Portal) -> str:
    """Makes an editable project, and points the paths at it, so that requests get past "not found"."""
    account = portal.add_user("curator@example.org", curator=True)
    api = portal.api(account)
    accession, file = approved_project(api, contents().mzml)
    api.post(f"projects/{accession}/request-changes/", json={"note": "Go on."}).raise_for_status()
    lines = [
        f'headers = {{ Authorization = "Token {account.token}" }}',
        f'parameters = {{ "path.accession" = "{accession}", "path.id" = {file} }}',
    ]
    for level in ("samples", "experiments", "runs"):
        [record] = api.get(f"projects/{accession}/{level}/").json()["results"]
        path = json.dumps(f"/api/v1/projects/{{accession}}/{level}/{{record}}/")
        lines += [
            f'[[operations]]\ninclude-path = {path}\nexclude-method = "DELETE"',
            f'parameters = {{ "path.accession" = "{accession}", "path.record" = "{record["accession"]}" }}',
        ]
    return "\n".join(lines)


def main() -> int:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=100)
    given, further = parser.parse_known_args()
    with TemporaryDirectory() as folder, Portal(Path(folder), env=ENVIRONMENT) as portal:
        Path(folder, "schemathesis.toml").write_text(configuration(portal))
        options = {
            "--url": portal.url,
            "--checks": CHECKS,
            "--exclude-name-regex": SPOILERS,
            "--phases": "fuzzing",
            "--max-examples": 20,
            "--max-time": given.seconds,
            "--max-redirects": 0,
            "--suppress-health-check": "all",
        }
        words = [f"{name}={value}" for name, value in options.items()]
        command = ["schemathesis", "run", f"{portal.url}/api/v1/schema/", "--no-shrink", *words, *further]
        return subprocess.run(command, cwd=folder).returncode


if __name__ == "__main__":
    sys.exit(main())
