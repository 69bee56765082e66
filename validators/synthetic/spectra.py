"""Made-up runs: peptides that elute and fragment, SRM traces, and a tissue section."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from pyteomics.mass import nist_mass, std_aa_mass

PROTON: float = nist_mass["H+"][0][0]
WATER: float = 2 * nist_mass["H"][0][0] + nist_mass["O"][0][0]
ISOTOPE_STEP = 1.003355
SURVEY_WINDOW = (300.0, 1600.0)
FRAGMENT_WINDOW = (100.0, 2000.0)
FRAGMENTS_PER_CYCLE = 4


@dataclass(frozen=True)
class Scan:
    number: int
    level: int
    seconds: float
    mzs: np.ndarray
    intensities: np.ndarray
    precursor_mz: float = 0
    charge: int = 0
    peptide: str = ""  # what a search ought to find
    isolation_width: float = 1.4
    pixel: tuple[int, int] | None = None

    @property
    def id(self) -> str:
        return f"controllerType=0 controllerNumber=1 scan={self.number}"


@dataclass(frozen=True)
class Transition:
    peptide: str
    precursor_mz: float
    product_mz: float
    seconds: np.ndarray
    intensities: np.ndarray


def tryptic_peptides(count: int, *, seed: int = 1) -> list[str]:
    picker = random.Random(seed)
    return [
        "".join(picker.choices("AADEEFGGHILLMNPQSSTVVWY", k=picker.randint(6, 14))) + picker.choice("KR")
        for _ in range(count)
    ]


def peptide_mz(peptide: str, charge: int) -> float:
    return (sum(std_aa_mass[residue] for residue in peptide) + WATER) / charge + PROTON


def fragment_mzs(peptide: str) -> np.ndarray:
    """The singly charged b ions, then the y ions."""
    residues = np.array([std_aa_mass[residue] for residue in peptide])
    return np.concatenate([residues[:-1].cumsum(), residues[:0:-1].cumsum() + WATER]) + PROTON


def dda_run(
    peptides: Sequence[str] | int = 20, *, seed: int = 1, minutes: float = 30, signal: float = 1
) -> list[Scan]:
    """One fragment scan for each peptide, in their order, with a survey scan before every four.

    A number stands for so many `tryptic_peptides`. A small `signal` makes a failed injection.
    """
    if isinstance(peptides, int):
        peptides = tryptic_peptides(peptides, seed=seed)
    rng = np.random.default_rng(seed)
    cycles = math.ceil(len(peptides) / FRAGMENTS_PER_CYCLE)
    scan_seconds = minutes * 60 / max(cycles + len(peptides), 1)
    charges = rng.choice([2, 2, 2, 3], len(peptides))
    mzs = np.array([peptide_mz(peptide, int(z)) for peptide, z in zip(peptides, charges, strict=True)])
    apexes = np.arange(len(peptides)) / FRAGMENTS_PER_CYCLE
    gradient = 0.05 + np.sin(np.pi * (apexes + 0.5) / (cycles + 1)) ** 2
    heights = signal * gradient * rng.lognormal(15, 0.9, len(peptides))
    scans: list[Scan] = []
    for position, peptide in enumerate(peptides):
        if position % FRAGMENTS_PER_CYCLE == 0:
            near = slice(max(position - 24, 0), position + 24)
            eluting = heights[near] * _bell(apexes[near], apexes[position], 1.5)
            peaks = _with_noise(rng, *_isotopes(mzs[near], charges[near], eluting), SURVEY_WINDOW, signal)
            scans.append(Scan(len(scans) + 1, 1, round(len(scans) * scan_seconds, 3), *peaks))
        ions = fragment_mzs(peptide)
        strengths = heights[position] * rng.uniform(0.005, 0.05, len(ions))
        strengths[len(ions) // 2 :] *= 3  # y ions dominate after beam-type dissociation
        peaks = _with_noise(rng, ions, strengths, FRAGMENT_WINDOW, signal)
        measured = round(float(mzs[position] * rng.normal(1, 1.5e-6)), 6)
        seconds = round(len(scans) * scan_seconds, 3)
        scans.append(Scan(len(scans) + 1, 2, seconds, *peaks, measured, int(charges[position]), peptide))
    return scans


def srm_run(peptides: Sequence[str] | int = 3, *, seed: int = 1, minutes: float = 10) -> list[Transition]:
    """Three y ions of each peptide, which elute together."""
    if isinstance(peptides, int):
        peptides = tryptic_peptides(peptides, seed=seed)
    rng = np.random.default_rng(seed)
    seconds = np.linspace(0, minutes * 60, 240)
    transitions = []
    for peptide in peptides:
        shape = _bell(seconds, rng.uniform(0.15, 0.85) * seconds[-1], seconds[-1] / 100)
        for product in fragment_mzs(peptide)[-4:-1]:
            trace = shape * rng.lognormal(11, 0.6) + rng.uniform(20, 200, len(seconds))
            transitions.append(Transition(peptide, peptide_mz(peptide, 2), float(product), seconds, trace))
    return transitions


def tissue_section(width: int = 8, height: int = 6, *, seed: int = 1) -> list[Scan]:
    """One spectrum a pixel, all on one m/z axis, brightest in the middle."""
    rng = np.random.default_rng(seed)
    mzs, profile = np.sort(rng.uniform(600, 1000, 40)), rng.lognormal(7, 1, 40)
    scans: list[Scan] = []
    for y, x in np.ndindex(height, width):
        brightness = 0.05 + math.exp(-8 * ((x / width - 0.45) ** 2 + (y / height - 0.45) ** 2))
        intensities = (profile * brightness * rng.uniform(0.8, 1.2, len(mzs))).astype(np.float32)
        scans.append(Scan(len(scans) + 1, 1, len(scans) / 2, mzs, intensities, pixel=(x + 1, y + 1)))
    return scans


def _bell(positions: np.ndarray, centre: float, width: float) -> np.ndarray:
    return np.exp(-0.5 * ((positions - centre) / width) ** 2)


def _isotopes(mzs: np.ndarray, charges: np.ndarray, heights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    steps = np.outer(np.arange(3), ISOTOPE_STEP / charges)
    return (mzs + steps).ravel(), np.outer([1, 0.65, 0.25], heights).ravel()


def _with_noise(
    rng: np.random.Generator,
    mzs: np.ndarray,
    intensities: np.ndarray,
    window: tuple[float, float],
    signal: float,
) -> tuple[np.ndarray, np.ndarray]:
    count = rng.integers(20, 40)
    mzs = np.concatenate([mzs * rng.normal(1, 2e-6, len(mzs)), rng.uniform(*window, count)])
    intensities = np.concatenate([intensities, signal * rng.lognormal(7.5, 0.5, count)])
    order = np.argsort(mzs)
    order = order[(mzs[order] >= window[0]) & (mzs[order] <= window[1])]
    return mzs[order].round(5), (intensities[order] + 1).round(1).astype(np.float32)
