import pytest

from tests.validators.standards.support import DDA_FACTS, errors, only, said
from validators.formats import Depth, Kind
from validators.standards.definition import Case
from validators.standards.registry import STANDARDS
from validators.standards.rules import lacking_for_others
from validators.study import Level

ERROR, WARNING = "metadata.contradicts-file", "metadata.differs-from-file"


def test_basic_asks_for_spectra_then_a_run_then_a_species(project):
    assert errors(project.judge("basic")) == {"basic.no-spectra"}
    project.add_mzml("liver.mzML")
    assert errors(project.judge("basic")) == {"basic.no-run"}
    project.organise().fill(Level.SAMPLE, species="")
    missing = only(project.judge("basic").findings, "metadata.missing")
    assert missing.message == "Species is missing for the sample “liver”."
    assert missing.location == {"level": "sample", "record": "liver", "field": "species"}
    assert said(project.fill(Level.SAMPLE, species="mouse").judge("basic")) == set()


@pytest.mark.parametrize("standard", STANDARDS)
def test_every_standard_asks_for_what_basic_does(project, standard):
    project.add_inspected("liver.mzML")
    report = project.fill(Level.PROJECT, description="").judge(standard)
    assert "basic.no-run" in errors(report)
    assert "description" in [finding.location.get("field") for finding in report.findings]


def test_a_field_that_two_standards_ask_for_is_reported_once(project):
    project.add_inspected("liver.mzML", **DDA_FACTS)
    findings = project.organise().judge("proteomexchange", "shenzhen").findings
    about_type = [finding.code for finding in findings if finding.location.get("field") == "experiment_type"]
    assert about_type == ["metadata.missing"]


def test_an_experiment_without_a_method_gets_one_finding(project):
    project.add_inspected("liver.mzML")
    project.organise()
    assert "Instrument" in only(project.judge("hipc").findings, "metadata.no-method").message
    assert "metadata.method-recommended" in said(project.judge("gcms"))
    assert "metadata.no-method" not in said(project.fill(Level.METHOD).judge("hipc"))


def test_raw_files_all_need_a_run_beyond_basic(project):
    project.add_inspected("a.mzML")
    project.organise().add_inspected("b.mzML")
    assert only(project.judge("shenzhen").findings, "basic.unassigned-file").value == "b.mzML"
    assert errors(project.judge("basic")) == set()


def test_offline_says_that_the_metadata_went_unchecked(project):
    project.add_inspected("a.mzML")
    assert said(project.offline("basic", as_submission=True)) == {"metadata.not-checked"}
    assert said(project.offline("basic")) == set()


def test_free_text_gets_a_notice(project):
    project.add_inspected("a.mzML")
    report = project.organise().fill(Level.SAMPLE, tissue="my organoid", disease="NA").judge("basic")
    assert only(report.findings, "metadata.free-text").value == "my organoid"
    assert report.verdict == "accepted"


@pytest.mark.parametrize(("day", "rejected"), [("2030-01-02", True), ("2030-01-01", False)])
def test_metadata_is_not_released_after_the_data(project, day, rejected):
    project.fill(Level.PROJECT, release_date="2030-01-01", metadata_release_date=day)
    assert ("metadata.release-order" in errors(project.judge("basic"))) == rejected


@pytest.mark.parametrize(
    ("stated", "facts", "outcome"),
    [
        ({}, {}, None),
        ({"polarity": "negative"}, {}, ERROR),
        ({"polarity": "negative"}, {"depth": Depth.STRUCTURE}, WARNING),
        ({"polarity": "negative"}, {"polarity": "both"}, WARNING),
        ({"polarity": "both"}, {}, WARNING),
        ({"instrument": "timsTOF Pro"}, {}, ERROR),
        ({"instrument": "Q Exactive HF"}, {}, WARNING),
        ({"instrument": "our old ion trap"}, {}, WARNING),
        ({"instrument": "Q Exactive in room 4"}, {}, None),
        (
            {"instrument": "LTQ"},
            {"instrument": "Waters instrument model", "instrument_accession": "MS:1000126"},
            None,
        ),
        ({"ion_source": "MALDI"}, {}, WARNING),
        ({"ion_source": "ESI"}, {}, None),
        ({"mz_high": "1200"}, {}, ERROR),
        ({"mz_low": "400"}, {}, ERROR),
        ({"mz_high": "2000"}, {}, WARNING),
        ({"mz_high": "1599"}, {}, None),
        ({"mz_high": "500"}, {"survey_window": None, "ms_levels": [1], "mz_range": [360, 900]}, WARNING),
        ({"mz_low": "400"}, {"survey_window": None, "mz_range": [100, 900]}, None),
        ({"acquisition": "DDA"}, {"acquisition": "DIA"}, ERROR),
        ({"acquisition": "DIA"}, {}, WARNING),
        ({"acquisition": "MS1"}, {}, ERROR),
        ({"acquisition": "DDA"}, {"acquisition": "MS1"}, WARNING),
        ({"scan_mode": "MS"}, {}, ERROR),
        ({"scan_mode": "MS3"}, {}, WARNING),
    ],
)
def test_metadata_against_the_file(project, stated, facts, outcome):
    project.add_inspected("a.mzML", **DDA_FACTS | facts)
    report = project.organise().fill(Level.METHOD, **stated).judge("basic")
    assert said(report) - {"metadata.free-text"} == ({outcome} if outcome else set())


def test_the_low_mass_is_below_the_high(project):
    project.add_inspected("a.mzML")
    project.organise().fill(Level.METHOD, mz_low="900", mz_high="1000")
    assert errors(project.judge("basic")) == set()
    assert errors(project.fill(Level.METHOD, mz_high="900").judge("basic")) == {"metadata.scan-range"}


@pytest.mark.parametrize(("species", "doubted"), [("mouse", False), ("human", True), ("my hybrid", False)])
def test_species_against_the_database(project, species, doubted):
    project.add_inspected("a.mzML")
    project.add("db.fasta", b">sp|Q5TM83|NANOG_MUSMM Nanog OS=Mus musculus molossinus OX=57486\nMSVGLPK\n")
    report = project.organise().fill(Level.SAMPLE, species=species).judge("basic")
    assert ("metadata.species-not-in-database" in said(report)) == doubted
    assert report.verdict == "accepted"


def test_what_is_lacking_for_the_other_standards(project):
    project.add_inspected("a.mgf", "mgf", Kind.PEAK_LIST)
    project.add("proteins.csv", b"Protein,Intensity\nP02768,high\n")
    project.organise()
    lacking = lacking_for_others(Case(project.files, [], project.study, as_submission=True), {"gcms"})
    assert set(lacking) == set(STANDARDS) - {"gcms"}
    assert lacking["basic"] == []
    assert "proteomexchange.no-raw-data" in {finding.code for finding in lacking["proteomexchange"]}
    assert "proteins.csv" in {finding.location.get("file") for finding in lacking["hipc"]}
