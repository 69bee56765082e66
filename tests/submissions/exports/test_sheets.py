"""SDRF, HTAN's manifests and ImmPort's tables, for projects that the demo does not have."""

import pytest

from submissions.models import Sample
from submissions.services import hierarchy, projects
from submissions.services.changes import adopt_uploaded_sheets
from tests.submissions.exports import outside
from tests.submissions.exports.helpers import (
    changes_from,
    describe_sample,
    fetch_one,
    give_method,
    listing,
    reasons,
    said,
)
from tests.support.projects import contents
from tests.support.shared import needs_shared
from tests.validators.standards.support import LEVEL_1_ROW, table

pytestmark = needs_shared
METHOD = {"instrument": "Q Exactive", "acquisition": "DDA", "enzyme": "Trypsin"}
MANIFEST_ROW = LEVEL_1_ROW | {"Filename": "ms_level_1/run.mzML", "Mass Range Low Value": "300"}


def codes(client, project, name):
    return {reason["code"] for reason in reasons(client, project, name)}


def cells_under(row, header):
    return [cell for column, cell in row if column == header]


def test_sdrf_takes_what_the_files_state_and_importing_it_only_fills_gaps(searched_project, api, tmp_path):
    give_method(searched_project, instrument="Q Exactive")

    content = fetch_one(api, searched_project, "sdrf")

    (row,) = map(dict, outside.valid_sdrf(content))
    assert row["comment[cleavage agent details]"] == "NT=Trypsin;AC=MS:1001251"
    assert (row["comment[label]"], row["characteristics[organism part]"]) == (
        "label free sample",
        "not available",
    )
    filled = {key for _level, key in changes_from(searched_project, "a.sdrf.tsv", content, tmp_path)}
    assert {"acquisition", "enzyme"} <= filled
    assert not filled & {"name", "instrument", "species", "method", "runs"}


@pytest.mark.parametrize(
    ("term_id", "name", "is_enough"),
    [("MS:1000121", "SCIEX instrument model", True), ("MS:1000031", "instrument model", False)],
)
def test_sdrf_makes_do_with_an_instruments_maker(searched_project, api, add_files, term_id, name, is_enough):
    mzml = contents().mzml.replace(b"MS:1001911", term_id.encode()).replace(b"Q Exactive", name.encode())
    add_files({"run.mzML": mzml})

    sdrf = listing(api, searched_project)["sdrf"]

    (gap,) = (finding for finding in sdrf["findings"] if finding["message"].startswith("Instrument"))
    assert (sdrf["available"], gap["severity"]) == (is_enough, "warning" if is_enough else "error")
    if is_enough:
        (row,) = map(dict, outside.valid_sdrf(fetch_one(api, searched_project, "sdrf")))
        assert row["comment[instrument]"] == f"NT={name};AC={term_id}"


def test_sdrf_survives_a_round_trip_whatever_was_typed(ready_project, api, owner, add_files, tmp_path):
    describe_sample(ready_project, name='=1+"2"', condition="-/-", tissue="not applicable", age="@45")
    (second,) = add_files({"again/run.mzML": contents(2).mzml})
    values = {"name": "#2", "species": "Tribolium madens (NCBITaxon:41895)", "biological_replicate": "2"}
    hierarchy.describe_sample(actor=owner, project=ready_project, values=values, files=[second])
    fixed = "Carbamidomethyl (C)"
    modifications = f"{fixed}; Phospho (STY); Acetyl (Protein N-term); Label:13C(6) (K); Odd (mine)"
    give_method(
        ready_project,
        **METHOD
        | {"enzyme": "Trypsin; Lys-C", "precursor_tolerance": "10 ppm", "fragment_tolerance": "wide"},
        modifications=modifications,
        fixed_modifications=fixed,
    )

    content = fetch_one(api, ready_project, "sdrf")

    first, second = outside.valid_sdrf(content)
    assert not [cell for _column, cell in first if cell.startswith(("=", "-", "@"))]
    assert cells_under(first, "comment[modification parameters]")[:3] == [
        "NT=Carbamidomethyl;AC=UNIMOD:4;TA=C;MT=fixed",
        "NT=Phospho;AC=UNIMOD:21;TA=S,T,Y;MT=variable",
        "NT=Acetyl;AC=UNIMOD:1;PP=Protein N-term;MT=variable",
    ]
    assert dict(first)["assay name"] != dict(second)["assay name"]
    assert "export.sdrf-tolerance" in said(api, ready_project, "sdrf")
    assert changes_from(ready_project, "a.sdrf.tsv", content, tmp_path) == set()


def test_a_labelled_run_needs_its_channels(ready_project, api, owner, tmp_path):
    give_method(ready_project, **METHOD, labelling="Label-free")
    assert b"label free sample" in fetch_one(api, ready_project, "sdrf")
    for labelling in ("dimethyl", "SILAC"):
        give_method(ready_project, labelling=labelling)
        assert codes(api, ready_project, "sdrf") == {"export.sdrf-channels"}
    pool, members = ready_project.samples.get(), []
    for channel in ("light", "heavy"):
        values = {"name": f"{channel} cells", "species": "Mus musculus"}
        sample = hierarchy.save_sample(actor=owner, sample=Sample(project=ready_project), values=values)
        members.append((sample, f"SILAC {channel}"))
    hierarchy.save_sample(actor=owner, sample=pool, values={}, members=members)

    content = fetch_one(api, ready_project, "sdrf")

    rows = [(row["source name"], row["comment[label]"]) for row in map(dict, outside.valid_sdrf(content))]
    assert rows == [("light cells", "SILAC light"), ("heavy cells", "SILAC heavy")]
    assert changes_from(ready_project, "a.sdrf.tsv", content, tmp_path) == set()


def test_sdrf_refuses_what_it_has_no_words_for(ready_project, api):
    give_method(ready_project, **METHOD | {"acquisition": "Other"})
    describe_sample(ready_project, name="Not available")

    assert codes(api, ready_project, "sdrf") == {"export.sdrf-acquisition", "export.sdrf-name"}


def test_htan_names_each_missing_cell(ready_project, api):
    missing = {reason["location"]["field"] for reason in reasons(api, ready_project, "htan")}

    assert missing == {"htan_biospecimen_ids", "htan_file_id", "batch", "method"}


def test_an_uploaded_manifest_comes_out_as_it_went_in(project, api, owner, add_files, tmp_path):
    projects.update_project(actor=owner, project=project, values={}, standards=["htan"])
    row = MANIFEST_ROW | {"LC Gradient": "=A1", "LC Temp Value": "-4"}
    add_files({"run.mzML": contents().mzml, "level1.csv": table(row)})

    content = fetch_one(api, project, "htan")

    assert outside.valid_manifest(content) == [row | {"LC Gradient": "'=A1"}]
    adopt_uploaded_sheets(actor=owner, project=project)
    assert fetch_one(api, project, "htan") == content
    assert changes_from(project, "exported.csv", content, tmp_path) == set()


def test_a_table_of_one_unnamed_sample_gets_the_samples_id(ready_project, api, add_files):
    long_name = "long" * 70
    add_files(
        {"m.csv": f"Name,RT,m/z,z,Intensity\n=cmd,1.5,90.05,1-,7\n{long_name},2,91,1,8\nx,3,92,1,\n".encode()}
    )
    describe_sample(ready_project, name="n" * 101)
    assert codes(api, ready_project, "immport") == {"export.long-sample-id"}
    describe_sample(ready_project, immport_id="ES736618")

    _template, (first, second) = outside.valid_immport(fetch_one(api, ready_project, "immport"))

    assert [first[key] for key in ("Expsample ID", "Metabolite Name", "Z (Charge)")] == [
        "ES736618",
        "'=cmd",
        "-1",
    ]
    assert first["Retention Time Unit"] == "Not Specified"
    assert (second["Metabolite Name"], second["Comments"]) == ("", long_name)


def test_immport_is_not_given_what_it_would_misread(project, api, add_files):
    add_files({"groups.csv": b"Protein,Intensity\nP12345;Q8WZ42,5\nP02768,6\n"})

    group, sample = reasons(api, project, "immport")

    assert (group["location"]["file"], group["location"]["row"]) == ("groups.csv", 2)
    assert sample["code"] == "export.table-of-no-sample"
