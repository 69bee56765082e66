"""Looks up every reference of one location in one file of spectra."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple, NotRequired, TypedDict

from validators.checked import CheckedFile
from validators.findings import MAX_EXAMPLES, MAX_QUOTED_LENGTH
from validators.links.precursors import Precursors
from validators.links.references import Resolver
from validators.results.identifications import Identifications, Texts
from validators.results.locations import ending_of, name_of
from validators.spectrum_index import SpectrumIndex

MIN_RESOLVED_SHARE = 0.9
MISREADING_SAMPLE = 200


class Outcome(TypedDict):
    """Of one location's references in one file."""

    indexed: bool
    positional: bool  # every reference is tied to the format that was searched
    resolved: int
    compared: int
    agreeing: int
    unresolved_examples: list[str]
    disagreeing_examples: list[tuple[str, float, float]]  # reference, the result's m/z, the spectrum's
    index_taken_for: NotRequired[str]  # what the writer meant by `index=N`, where that explains a failure


class _Reference(NamedTuple):
    texts: Texts
    weight: int  # how many of the file's references it stands for
    precursor_mz: float
    charge: int


def too_few_resolved(references: int, resolved: int) -> bool:
    return resolved < MIN_RESOLVED_SHARE * references


def most_disagree(compared: int, agreeing: int) -> bool:
    return 2 * agreeing < compared


def is_converted(location: str, spectra: CheckedFile) -> bool:
    return ending_of(name_of(location)) not in ("", ending_of(name_of(spectra.path)))


def fails(references: int, outcome: Outcome) -> bool:
    unresolved = too_few_resolved(references, outcome["resolved"])
    return unresolved or most_disagree(outcome["compared"], outcome["agreeing"])


def resolver_for(result: CheckedFile, location: str, spectra: CheckedFile) -> Resolver | None:
    index = SpectrumIndex.load(spectra.sidecars)
    if index is None:
        return None
    precursors = Precursors(index, coisolated=result.inspection.facts.get("coisolated", False))
    return Resolver(index, precursors, converted=is_converted(location, spectra))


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
    resolver, outcome = resolver_for(result, location, spectra), no_outcome()
    if resolver is None:
        outcome["resolved"] = sum(
            one.weight for one in _references(result, location) if not one.texts.spectrum
        )
        return outcome
    outcome["indexed"] = outcome["positional"] = True
    _look_up(_references(result, location), resolver, outcome, compare=_compares_precursors(spectra))
    if fails(result.inspection.facts["references_by_location"][location], outcome):
        sample = list(islice(_references(result, location), MISREADING_SAMPLE))
        outcome["index_taken_for"] = _misreading(sample, resolver)
    return outcome


def _references(result: CheckedFile, location: str) -> Iterator[_Reference]:
    identifications = Identifications.require(result.sidecars)
    rows = identifications.rows
    rows = rows[(rows["location"] == identifications.locations.index(location)) & (rows["references"] > 0)]
    columns = (rows[name].tolist() for name in ("references", "precursor_mz", "charge"))
    return map(_Reference, identifications.texts_of(rows), *columns)


def _look_up(
    references: Iterator[_Reference], resolver: Resolver, outcome: Outcome, *, compare: bool
) -> None:
    confirmed: set[int] = set()
    nearby: list[tuple[int, int, str, float]] = []

    def disagrees(position: int, spectrum: str, mz: float) -> None:
        example = spectrum[:MAX_QUOTED_LENGTH], mz, resolver.precursors.mzs[position]
        _keep_example(outcome["disagreeing_examples"], example)

    for texts, weight, precursor_mz, charge in references:
        if not texts.spectrum:
            outcome["resolved"] += weight
            continue
        outcome["positional"] = outcome["positional"] and resolver.is_tied_to_format(texts.spectrum)
        position, agrees = resolver.locate(texts, precursor_mz, charge)
        if position is None:
            _keep_example(outcome["unresolved_examples"], texts.spectrum[:MAX_QUOTED_LENGTH])
            continue
        outcome["resolved"] += weight
        if not compare or agrees is None:
            continue
        outcome["compared"] += weight
        if agrees:
            outcome["agreeing"] += weight
            confirmed.add(position)
        elif resolver.precursors.is_in_window(position, precursor_mz):
            nearby.append((position, weight, texts.spectrum, precursor_mz))
        else:
            disagrees(position, texts.spectrum, precursor_mz)
    # Further peptides of a chimeric spectrum have an m/z of their own. The selected one vouches for them.
    for position, weight, spectrum, precursor_mz in nearby:
        if position in confirmed:
            outcome["agreeing"] += weight
        else:
            disagrees(position, spectrum, precursor_mz)


def _misreading(sample: list[_Reference], resolver: Resolver) -> str:
    fitting = Counter(
        meaning
        for texts, _, precursor_mz, charge in sample
        for meaning, position in resolver.misreadings(texts.spectrum).items()
        if position is not None and resolver.precursors.agrees(position, precursor_mz, charge)
    )
    return next(
        (meaning for meaning, count in fitting.items() if not too_few_resolved(len(sample), count)), ""
    )


def _keep_example(examples: list[Any], example: object) -> None:
    if len(examples) < MAX_EXAMPLES and example not in examples:
        examples.append(example)
