"""Looks up every reference of one location in one file of spectra."""

from typing import Any, TypedDict

from validators.checked import CheckedFile
from validators.findings import MAX_EXAMPLES, MAX_QUOTED_LENGTH
from validators.links.references import Resolver, is_positional
from validators.results.identifications import Identifications
from validators.results.locations import OPEN_ENDINGS, ending_of, name_of
from validators.spectrum_index import SpectrumIndex

MIN_RESOLVED_SHARE = 0.9


class Outcome(TypedDict):
    """Of one location's references in one file."""

    indexed: bool
    positional: bool
    resolved: int
    compared: int
    agreeing: int
    unresolved_examples: list[str]
    disagreeing_examples: list[tuple[str, float, float]]  # reference, the result's m/z, the spectrum's


def too_few_resolved(references: int, resolved: int) -> bool:
    return resolved < MIN_RESOLVED_SHARE * references


def most_disagree(compared: int, agreeing: int) -> bool:
    return 2 * agreeing < compared


def is_converted(location: str, spectra: CheckedFile) -> bool:
    searched = ending_of(name_of(location))
    return searched in OPEN_ENDINGS and searched != ending_of(name_of(spectra.path))


def fails(references: int, outcome: Outcome) -> bool:
    unresolved = too_few_resolved(references, outcome["resolved"])
    return unresolved or most_disagree(outcome["compared"], outcome["agreeing"])


def resolver_for(location: str, spectra: CheckedFile) -> Resolver | None:
    index = SpectrumIndex.load(spectra.sidecars)
    return None if index is None else Resolver(index, converted=is_converted(location, spectra))


def _compares_precursors(spectra: CheckedFile) -> bool:
    """In DIA or with wide isolation, a spectrum's precursor is a window's middle, not a peptide's m/z."""
    facts = spectra.inspection.facts
    return facts.get("acquisition") != "DIA" and not facts.get("wide_isolation")


def no_outcome() -> Outcome:
    return Outcome(
        indexed=False,
        positional=False,
        resolved=0,
        compared=0,
        agreeing=0,
        unresolved_examples=[],
        disagreeing_examples=[],
    )


def resolve(result: CheckedFile, location: str, spectra: CheckedFile) -> Outcome:
    identifications = Identifications.require(result.sidecars)
    rows = identifications.rows
    rows = rows[(rows["location"] == identifications.locations.index(location)) & (rows["references"] > 0)]
    resolver, compare = resolver_for(location, spectra), _compares_precursors(spectra)
    outcome = no_outcome()
    outcome["indexed"] = resolver is not None
    columns = (rows[name].tolist() for name in ("references", "precursor_mz", "charge"))
    for texts, count, precursor_mz, charge in zip(identifications.texts_of(rows), *columns, strict=True):
        if not texts.spectrum:
            outcome["resolved"] += count
        elif resolver:
            outcome["positional"] = outcome["positional"] or is_positional(texts.spectrum)
            position, agrees = resolver.locate(texts, precursor_mz, charge)
            if position is None:
                _keep_example(outcome["unresolved_examples"], texts.spectrum[:MAX_QUOTED_LENGTH])
                continue
            outcome["resolved"] += count
            if compare and agrees is not None:
                outcome["compared"] += count
                outcome["agreeing"] += count * agrees
                if not agrees:
                    example = (
                        texts.spectrum[:MAX_QUOTED_LENGTH],
                        precursor_mz,
                        resolver.precursor_at(position),
                    )
                    _keep_example(outcome["disagreeing_examples"], example)
    return outcome


def _keep_example(examples: list[Any], example: object) -> None:
    if len(examples) < MAX_EXAMPLES and example not in examples:
        examples.append(example)
