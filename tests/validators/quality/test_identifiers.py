"""USIs, and the terms that mzQC and PROXI use."""

import gzip
import re
from importlib.metadata import distribution

import pytest
from pyteomics.usi import USI

from submissions.proxi.spectra import START_TIME, TERMS
from validators.quality import mzqc
from validators.quality.usi import Usi, run_name
from validators.spectrum_index import SpectrumIndexWriter


def index_of(scans, folder):
    writer = SpectrumIndexWriter(folder)
    for scan in scans:
        writer.add("", scan=scan)
    return writer.save()


def test_a_usi_uses_the_scan_number_only_where_that_names_one_spectrum(tmp_path):
    index = index_of([7, 9, 9, -1], tmp_path)

    usis = [Usi.of("", "liver", index, position) for position in range(4)]

    ends = ["scan:7", "index:1", "index:2", "index:3"]
    assert list(map(str, usis)) == [f"mzspec:USI000000:liver:{end}" for end in ends]
    assert [Usi.parse(str(usi)).position_in(index) for usi in usis] == [0, 1, 2, 3]
    assert USI.parse(str(usis[0])).scan_identifier == "7"


def test_colons_may_stand_in_a_run_and_in_a_peptide():
    usi = Usi.parse("mzspec:PXD000561:liver:2:scan:17:PEM[UNIMOD:35]K/2")
    assert usi == Usi("PXD000561", "liver:2", "scan", 17, "PEM[UNIMOD:35]K/2")


@pytest.mark.parametrize(
    ("path", "others", "name"),
    [
        ("raw/liver.1.mzML.gz", [], "liver.1"),
        ("liver.mzML", ["liver.mgf"], "liver.mzML"),
        ("day 1/liver.mzML", ["day 2/liver.mzML"], "[day 1]liver"),
    ],
)
def test_a_run_is_named_as_briefly_as_tells_it_apart(path, others, name):
    assert run_name(path, others) == name


def bundled(name):
    path = distribution("psims").locate_file(f"psims/controlled_vocabulary/vendor/{name}.obo.gz")
    return gzip.decompress(path.read_bytes()).decode().replace("\r\n", "\n")


def test_every_term_is_named_as_in_its_vocabulary_and_has_its_unit():
    stanzas = {found[1]: found[0] for found in re.finditer(r"\nid: (\S+)\n(?:.+\n)+", bundled("psi-ms"))}
    units = {unit for _, unit in mzqc.METRICS.values() if unit}
    others = [mzqc.SOFTWARE, mzqc.OTHER_RESULTS, mzqc.OTHER_SPECTRA, START_TIME, *TERMS.values()]

    for accession, name in [*units, *others, *mzqc.FILE_FORMATS.values()]:
        assert f"\nname: {name}\n" in stanzas[accession]
    for (accession, name), unit in mzqc.METRICS.values():
        assert f"\nname: {name}\n" in stanzas[accession]
        assert re.findall(r"has_units (\S+)", stanzas[accession]) == ([unit[0]] if unit else [])
    assert re.findall(r"has_column (\S+)", stanzas["MS:4000063"]) == [
        mzqc.CHARGE_COLUMN,
        mzqc.FRACTION_COLUMN,
    ]
