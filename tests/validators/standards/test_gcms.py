import pytest

from tests.validators.standards.support import errors, only, said
from validators.formats import Kind
from validators.study import Level


def add_table(project, name, *peaks):
    rows = "".join(f"Malate\t{time}\t{ion}\t1\n" for time, ion in peaks or [(12.5, 147)])
    project.add(name, f"Name\tRet_Time\tPeak_Ion\tValue\n{rows}".encode())


def add_raw(project, name):
    project.add_inspected(name, "andi-cdf", time_range_seconds=[300, 1800], mz_range=[50, 600])


def add_pair(project, stem):
    add_table(project, f"{stem}.txt")
    add_raw(project, f"{stem}.cdf")


def test_pairs_become_replicates_and_are_accepted(project):
    assert "gcms.no-files" in errors(project.judge("gcms"))
    add_pair(project, "leaf_1_a")
    add_pair(project, "leaf_1_b")
    assert errors(project.organise().judge("gcms")) == set()
    assert [sample.id for sample in project.study.samples] == ["leaf_1"]
    assert errors(project.fill(Level.RUN, technical_replicate="1").judge("gcms")) == {"gcms.same-replicate"}
    project.link("leaf_1_a.txt", runs=[run.id for run in project.study.runs])
    assert errors(project.judge("gcms")) == {"gcms.several-replicates"}


@pytest.mark.parametrize(
    ("name", "better"),
    [
        ("leaf 1-a.txt", "leaf_1_a.txt"),
        ("blätter.1.txt", "blatter_1.txt"),
        ("a.tsv", "a.txt"),
        ("a.txt.txt", "a.txt"),
    ],
)
def test_a_bad_name_gets_a_better_one(project, name, better):
    add_table(project, f"any folder/{name}")
    assert only(project.offline("gcms").findings, "gcms.file-name").hint == f"Rename it to {better}."


def test_half_a_pair_may_be_checked_but_not_submitted(project):
    add_table(project, "leaf_1_a.txt")
    assert said(project.offline("gcms")) == set()
    assert errors(project.offline("gcms", as_submission=True)) == {"gcms.unpaired"}


def test_names_that_nearly_pair(project):
    add_table(project, "leaf_1_a.txt")
    add_raw(project, "Leaf_1_a.cdf")
    assert "Is it Leaf_1_a.cdf?" in project.offline("gcms").findings[0].message


@pytest.mark.parametrize(
    ("peak", "column"),
    [((30.0, 600), None), ((31.5, 147), "Ret_Time"), ((900, 147), "Ret_Time"), ((6, 20), "Peak_Ion")],
)
def test_peaks_lie_within_what_the_raw_file_covers(project, peak, column):
    add_table(project, "a.txt", (12.5, 147), peak)
    add_raw(project, "a.cdf")
    found = [(finding.code, finding.location) for finding in project.offline("gcms").findings]
    assert found == ([("gcms.out-of-range", {"file": "a.txt", "row": 3, "column": column})] if column else [])


def test_times_in_seconds_only_warn(project):
    add_table(project, "a.txt", (400, 147), (1700, 147))
    add_raw(project, "a.cdf")
    assert said(project.offline("gcms")) == {"gcms.times-in-seconds"}


def test_a_text_under_the_raw_files_name_must_be_its_table(project):
    add_raw(project, "a.cdf")
    project.add("a.txt", b"Compound\tRT\tArea\nMalate\t12.5\t1\n")
    assert errors(project.offline("gcms", as_submission=True)) == {"gcms.not-a-table"}


def test_the_raw_file_holds_spectra_and_has_one_table(project):
    add_pair(project, "x/a")
    add_table(project, "y/a.txt", (13, 147))
    assert errors(project.offline("gcms")) == {"gcms.shared-raw-file"}
    project.add_inspected("y/a.cdf", "andi-cdf", Kind.OTHER)
    assert errors(project.offline("gcms")) == {"gcms.no-spectra"}
