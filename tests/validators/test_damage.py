"""Whatever is done to a file's bytes, the outcome is findings: never an exception, a warning or a NaN."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.inspecting import inspect_content
from tests.validators.instruments import made
from tests.validators.instruments.test_folders import FOLDERS
from tests.validators.test_archives import PACKERS, under
from tests.validators.test_attachments import WHOLE

# Each is a data file's name, and all its parts by their paths.
SAMPLES = {
    "thermo": ("a.raw", {"a.raw": made.thermo(trace_points=3)}),
    "sciex": ("a.wiff", dict(zip(("a.wiff", "a.wiff.scan"), made.sciex(samples=1), strict=True))),
    **{vendor: (name, under(f"{name}/", parts)) for vendor, (name, parts, _) in FOLDERS.items()},
    **{name: (name, {name: pack(under("a.raw/", made.waters()))}) for name, pack in PACKERS.items()},
    **{name: (name, {name: content}) for name, (_, content) in WHOLE.items()},
}
PATCHES = st.sampled_from([b"\xff" * 4, b"\xff\xff\xff\x7f", bytes(8), bytes(600)]) | st.binary(
    min_size=1, max_size=4
)


def inspect_parts(name, parts):
    with TemporaryDirectory() as work:
        inspection = inspect_content(Path(work), name, parts.get(name, {}), beside=parts)
        for plots in Path(work).rglob("qc.json"):
            json.loads(plots.read_text(), parse_constant=pytest.fail)
    json.dumps(inspection.to_json(), allow_nan=False)
    return inspection


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("sample", SAMPLES)
@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_damage_gives_findings(sample, data):
    name, parts = SAMPLES[sample]
    part = data.draw(st.sampled_from(sorted(parts)))
    content = parts[part]
    at = data.draw(st.integers(0, len(content) - 1))
    patch = data.draw(st.none() | PATCHES)
    damaged = content[:at] if patch is None else content[:at] + patch + content[at + len(patch) :]

    inspection = inspect_parts(name, {**parts, part: damaged})

    assert all(finding.message and finding.hint for finding in inspection.findings)
