import socket

import pytest
from pyteomics import mass

from validators.quality.fragments import Peptide, Tolerance
from validators.quality.modifications import modification_masses
from validators.synthetic.spectra import fragment_mzs

OXYGEN = mass.calculate_mass(formula="O")
PLAIN = fragment_mzs("PEMTIDK")  # b1 to b6, then y1 to y6


def annotate(peptidoform, mzs, *, charge=2, tolerance=None, intensities=None):
    intensities = intensities or [1.0] * len(mzs)
    return Peptide.parse(peptidoform).annotate(list(mzs), intensities, charge=charge, tolerance=tolerance)


def names(annotation):
    return {f"{ion.series}{ion.number}" for ion in annotation.ions}


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    def refuse(*address):
        pytest.fail(f"A connection was attempted: {address}")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)


def test_each_ion_is_given_its_peak_whatever_the_order():
    mzs = PLAIN[::-1]

    found = annotate("PEMTIDK", mzs)

    assert len(found.ions) == 12
    assert [mzs[ion.peak] for ion in found.ions] == pytest.approx([ion.mz for ion in found.ions])
    y1 = next(ion for ion in found.ions if (ion.series, ion.number) == ("y", 1))
    assert y1.mz == pytest.approx(147.1128, abs=1e-4)


@pytest.mark.parametrize(
    "tag", ["+15.9949", "UNIMOD:35", "Oxidation", "Oxidation (M)", "U:oxidation", "MOD:00719", "Formula:O"]
)
def test_a_modification_shifts_the_ions_that_hold_it(tag):
    modification_masses.cache_clear()
    shifted = PLAIN + [OXYGEN * holds for holds in (0, 0, 1, 1, 1, 1, 0, 0, 0, 0, 1, 1)]

    found = annotate(f"PEM[{tag}]TIDK", shifted)

    assert (len(found.ions), found.unknown, found.residues[2]) == (12, [], f"M[{tag}]")


def test_the_ends_are_modified_too():
    shifted = PLAIN + ([42.010565] * 6 + [-0.984016] * 6)
    assert len(annotate("[Acetyl]-PEMTIDK-[Amidated]", shifted).ions) == 12


@pytest.mark.parametrize(
    ("peptidoform", "unknown"),
    [("PEM[mystery]TIDK", "mystery"), ("PEXTIDK", "X"), ("PEM[Formula:Qq2]TIDK", "Formula:Qq2")],
)
def test_ions_of_unknown_mass_are_left_out_and_said_to_be(peptidoform, unknown):
    found = annotate(peptidoform, PLAIN)
    assert (names(found), found.unknown) == ({"b1", "b2", "y1", "y2", "y3", "y4"}, [unknown])


def test_fragments_carry_less_charge_than_their_precursor():
    doubly = [mass.calculate_mass(sequence="MTIDK", ion_type="y", charge=2)]
    assert annotate("PEMTIDK", doubly, charge=2).ions == []
    assert [(ion.number, ion.charge) for ion in annotate("PEMTIDK", doubly, charge=3).ions] == [(5, 2)]


def test_the_tolerance_follows_the_spectrum_unless_it_is_given():
    assert annotate("PEMTIDK", PLAIN).tolerance == "20 ppm"
    assert annotate("PEMTIDK", PLAIN + 0.2).tolerance == "0.5 Da"
    assert annotate("PEMTIDK", PLAIN + 0.2, tolerance=Tolerance.parse("0.1 da")).ions == []


def test_the_highest_peak_within_reach_is_taken():
    found = annotate("PEMTIDK", [147.1128, 147.1135, 147.2], intensities=[1, 5, 90])
    assert [ion.peak for ion in found.ions] == [1]


@pytest.mark.parametrize("text", ["", "peptide", "PEP[", "PEP//TIDE", "A" * 201, "<script>"])
def test_anything_else_is_not_a_peptide(text):
    assert Peptide.parse(text) is None
