import json

import pytest

from tests.support.inspecting import check
from tests.support.shared import SHARED, needs_shared
from validators.findings import has_errors
from validators.judge import judge

pytestmark = needs_shared

CORPUS = SHARED / "corpus" / "results"
FORMATS = "mzidentml mztab mztab-m fasta peff pepxml pride-xml protxml mzquantml xtandem traml psi-mi-xml"


def entries(formats):
    manifest = json.loads((CORPUS / "manifest.json").read_text()) if CORPUS.is_dir() else []
    return [pytest.param(entry, id=entry["path"]) for entry in manifest if entry["format"] in formats.split()]


@pytest.mark.parametrize("entry", entries(FORMATS))
def test_public_files_get_the_verdict_and_counts_of_independent_readers(tmp_path, entry):
    inspection = check(CORPUS / entry["path"], tmp_path).inspection
    assert entry["expect"] in ("either", "reject" if has_errors(inspection.findings) else "accept")
    if entry["expect"] == "accept":
        assert inspection.format == entry["format"]
        assert inspection.facts.items() >= entry["facts"].items()


@pytest.mark.parametrize("entry", entries("linked"))
def test_public_results_resolve_in_their_spectra(tmp_path, entry):
    files = [check(path, tmp_path) for path in (CORPUS / entry["path"]).iterdir()]
    report = judge(files)
    (link,) = report.links
    assert report.verdict == "accepted"
    assert link.references == entry["facts"]["references"]
    if link.resolved:
        assert link.resolved == entry["facts"]["resolved"]
        assert link.details["agreeing"] >= entry["details"]["precursor_mz"]["within_0_1"]
    else:
        assert not entry["details"]["location_matches_file_name"]
        assert link.details["locations"][0]["suggestions"] == list(entry["details"]["spectra"])
