from dataclasses import astuple

import pytest

from tests.validators.standards.support import DDA_FACTS, SCANS, table
from validators.formats import Depth, Kind
from validators.sheets.changes import Changes
from validators.sheets.proposals import propose
from validators.sheets.run_names import read_run_name
from validators.standards.hierarchy import Hierarchy
from validators.standards.htan import attributes as htan
from validators.study import Level
from validators.synthetic.results import search
from validators.synthetic.results_files import write_fasta, write_mzidentml


@pytest.mark.parametrize(
    ("stem", "expected"),
    [
        ("liver_F03_rep2", ("liver", "3", "2", "")),
        ("2030-01-05 HeLa-R1-frac_12", ("2030-01-05 HeLa", "12", "1", "")),
        ("WT_biorep2_tech_rep_1", ("WT_biorep2", "", "1", "2")),
        ("WT_bio_rep2", ("WT_bio_rep2", "", "", "2")),
        ("run_01", ("run_01", "", "", "")),
        ("F1_hybrid", ("F1_hybrid", "", "", "")),
        ("p53_R175H", ("p53_R175H", "", "", "")),
        ("control_pos", ("control_pos", "", "", "")),
    ],
)
def test_names_are_read(stem, expected):
    assert astuple(read_run_name(stem)) == expected


def test_an_mzml_alone_fills_eight_of_htans_level_1_fields(project):
    project.add_mzml("liver.mzML")
    (method,) = propose(project.files, project.study).at(Level.METHOD)
    filled = {
        c.header: method.values[c.field.key]
        for c in htan.COLUMNS[htan.LEVEL_1]
        if c.field.key in method.values
    }
    assert {header: value.text for header, value in filled.items()}.items() >= {
        "MS Instrument Vendor and Model": "Q Exactive",
        "MS Source": "nESI",
        "Polarity": "positive",
        "Mass Range Low Value": "300",
        "Mass Range High Value": "1600",
        "Data Collection Mode": "DDA",
        "MS Scan Mode": "MS/MS",
        "MS-based Assay Type": "LC-MS/MS",
        "MS-based Targeted": "Untargeted",
    }.items()
    assert {value.source for value in filled.values()} == {"liver.mzML"}


def test_fractions_and_replicates_are_grouped_and_conversions_share_a_run(project):
    for stem in ("liver_F1", "liver_F2", "heart_rep1"):
        project.add_inspected(f"raw/{stem}.raw", "thermo-raw", depth=Depth.STRUCTURE, instrument="LTQ")
        project.add_inspected(f"{stem}.mzML", **DDA_FACTS)
    changes = propose(project.files, project.study)
    assert [len(changes.at(level)) for level in Level] == [0, 2, 1, 2, 3, 6]
    assert Changes.from_json(changes.to_json()) == changes
    study = changes.applied_to(project.study)
    assert [(run.get("fraction"), run.get("technical_replicate")) for run in study.runs] == [
        ("1", ""),
        ("2", ""),
        ("", "1"),
    ]
    assert study.methods[0].get("instrument") == "Q Exactive"
    assert not propose(project.files, study)


def test_a_damaged_file_waits_to_be_replaced(project):
    project.add_mzml("liver_F1.mzML")
    project.add("liver_F2.mzML", (project.folder / "data/liver_F1.mzML").read_bytes()[:-9000])
    changes = propose(project.files, project.study)
    assert [len(changes.at(level)) for level in Level] == [0, 1, 1, 1, 1, 1]


def test_files_acquired_differently_get_their_own_method(project):
    project.add_inspected("serum_pos.mzML", **DDA_FACTS)
    project.add_inspected("serum_neg.mzML", **DDA_FACTS | {"polarity": "negative"})
    study = project.organise().study
    assert [len(study.records(level)) for level in (Level.SAMPLE, Level.METHOD, Level.EXPERIMENT)] == [
        1,
        2,
        2,
    ]


def test_namesakes_in_two_folders_are_two_runs(project):
    for folder in "ab":
        project.add_inspected(f"{folder}/blank.mzML")
    assert [run.get("name") for run in project.organise().study.runs] == ["blank", "blank (2)"]


def test_results_and_the_database_tell_the_rest(project):
    searched = search({"C:\\data\\liver.mzML": SCANS})
    project.add_mzml("liver.mzML")
    project.add("liver.mzid", lambda path: write_mzidentml(path, searched))
    project.add("proteins.fasta", lambda path: write_fasta(path, searched.proteins))
    changes = propose(project.files, project.study)
    (sample,), (method,) = changes.at(Level.SAMPLE), changes.at(Level.METHOD)
    assert sample.values["species"].text == "Homo sapiens"
    assert astuple(method.values["enzyme"]) == ("Trypsin", "", "liver.mzid")
    result = Hierarchy(changes.applied_to(project.study)).files["liver.mzid"]
    assert (result.derived_from, result.runs) == (["liver.mzML"], ["liver"])


def test_what_a_person_typed_or_arranged_stays(project):
    project.add_inspected("a.mzML", **DDA_FACTS)
    project.add_inspected("b.mzML", **DDA_FACTS | {"polarity": "negative"})
    project.load(
        table(
            *(
                {"File": name, "Sample": "mine", "Method": "M", "Instrument": "LTQ"}
                for name in project.by_path
            )
        )
    )
    (change,) = propose(project.files, project.study).records
    assert (change.id, change.is_new) == ("M", False)
    assert change.values["acquisition"].text == "DDA"
    assert not {"instrument", "polarity"} & set(change.values)


def test_later_files_join_the_sample_method_and_run_that_exist(project):
    project.add_inspected("liver_F1.mzML", **DDA_FACTS)
    project.organise().fill(Level.METHOD, lc_resin="C18")
    project.add_inspected("liver_F2.mzML", **DDA_FACTS)
    project.add_inspected("liver_F1.mgf", "mgf", Kind.PEAK_LIST)
    changes = propose(project.files, project.study)
    assert {(change.level, change.name) for change in changes.records} == {
        (Level.RUN, "liver_F2"),
        (Level.FILE, "liver_F2.mzML"),
        (Level.FILE, "liver_F1.mgf"),
    }


def test_interactions_bring_their_imex_id(project):
    project.add_inspected("a.mitab", "mitab", Kind.INTERACTIONS, imex_ids=["IM-12345"])
    assert project.organise().study.project.get("imex_ids") == "IM-12345"
