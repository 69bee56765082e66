"""Public and made-up files with known verdicts, judged by the corpus's own tool, in this process."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from subprocess import CompletedProcess
from types import SimpleNamespace

import pytest

from portal.cli import main
from tests.support.shared import SHARED, needs_shared

MANIFESTS = [*sorted(SHARED.glob("corpus/*/manifest.json")), *SHARED.glob("cases/manifest.json")]
ENTRIES = [
    pytest.param(entry, manifest.parent, id=entry["path"])
    for manifest in MANIFESTS
    for entry in json.loads(manifest.read_text(encoding="utf-8"))
]


def run_here(call, **options):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main(call)
    return CompletedProcess(call, status, out.getvalue(), err.getvalue())


@pytest.fixture(scope="module")
def disagreement():
    tool = {"__name__": "check_corpus"}
    exec((SHARED / "tools/check_corpus.py").read_text(encoding="utf-8"), tool)
    tool["subprocess"] = SimpleNamespace(run=run_here, TimeoutExpired=TimeoutError)
    return tool["disagreement"]


@needs_shared
@pytest.mark.parametrize(("entry", "folder"), ENTRIES)
def test_the_verdict_and_facts_agree(disagreement, entry, folder):
    assert disagreement(entry, folder, []) is None
