"""Whatever rows are imported, and in whatever order, the study stays one that the portal can store."""

from pathlib import Path
from tempfile import TemporaryDirectory

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.validators.standards.support import DDA_FACTS, Project, table
from validators.formats import Kind
from validators.sheets.proposals import propose
from validators.sheets.templates import templates
from validators.sheets.writers import as_csv
from validators.standards.hierarchy import Hierarchy, name_of
from validators.standards.registry import STANDARDS
from validators.study import Level

CELLS = {
    "File": ["a.mzML", "b.mzML", "a.raw", "ids.txt"],
    "Sample name": ["a", "s", "S", "t"],
    "Pool": ["", "", "", "p", "s"],
    "Run name": ["", "a", "r"],
    "Experiment title": ["", "", "a", "e"],
    "Method name": ["", "", "m", "n"],
    "Polarity": ["", "", "positive", "negative"],
    "Fraction": ["", "", "1"],
    "Derived from": ["", "", "", "a.mzML"],
}
ROWS = st.fixed_dictionaries({name: st.sampled_from([*cells, ""]) for name, cells in CELLS.items()})


def assert_storable(study):
    tree = Hierarchy(study)
    for level in (Level.SAMPLE, Level.METHOD, Level.EXPERIMENT, Level.RUN):
        records = study.records(level)
        names = {
            (getattr(one, "sample", ""), getattr(one, "experiment", ""), name_of(level, one))
            for one in records
        }
        assert len(names) == len({one.id for one in records}) == len(records)
    assert all(one.sample in tree.samples and one.method in ("", *tree.methods) for one in study.experiments)
    assert all(run.experiment in tree.experiments for run in study.runs)
    assert all(len(set(file.runs) & set(tree.runs)) == len(file.runs) for file in study.files)
    assert not any(tree.samples[member].members for pool in study.samples for member, _ in pool.members)


@settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(st.lists(st.lists(ROWS, min_size=1, max_size=3), min_size=1, max_size=3))
def test_any_sheets_leave_a_sound_study(sheets):
    with TemporaryDirectory() as folder:
        project = Project(Path(folder))
        for name in CELLS["File"][:-1]:
            project.add_inspected(name, name[2:], **DDA_FACTS)
        project.add_inspected("ids.txt", "maxquant", Kind.SEARCH, spectra_locations=["a.raw", "b.raw"])
        for rows in sheets:
            project.study = project.preview(table(*rows)).changes.applied_to(project.study)
            assert_storable(project.study)
        project.study = propose(project.files, project.study).applied_to(project.study)
        assert_storable(project.study)
        again = project.preview(as_csv(templates(project.files, project.study, [])["Runs"]))
        assert (again.findings, again.changes.records) == ([], [])
        project.add("uploaded.csv", table(*sheets[0]))
        project.judge(*STANDARDS)
