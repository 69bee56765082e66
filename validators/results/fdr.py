"""The false discovery rate, estimated from the decoys that a result reports."""

from typing import Literal

from validators.findings import Rule, Severity
from validators.reading import Reading

METHODS = {
    "psm": "decoys ÷ targets, among the best matches to spectra that pass the file's own threshold",
    "protein": "decoys ÷ targets, among the proteins that the file reports as passing",
}

ESTIMATED_FDR = Rule(
    "result.fdr",
    Severity.INFO,
    "Among {things}, {outcome} (decoys: {decoys:,}; targets: {targets:,}).",
    "Estimated as {method}. An unfiltered search shows a high rate; that is no fault of the file.",
)


def note_fdr(reading: Reading, level: Literal["psm", "protein"], *, targets: int, decoys: int) -> None:
    """For results in which decoys are marked. Assumes a decoy database as large as the target one."""
    if not targets + decoys:
        return
    rate = min(decoys / targets, 1.0) if targets else 1.0
    estimate = {"rate": rate, "targets": targets, "decoys": decoys, "method": METHODS[level]}
    reading.facts.setdefault("fdr", {})[level] = estimate
    things = "matches to spectra" if level == "psm" else "proteins"
    outcome = (
        f"the estimated false discovery rate is {rate:.2%}"
        if decoys < targets
        else "targets do not outnumber decoys, so the list looks unfiltered"
    )
    reading.findings.extend(
        [ESTIMATED_FDR.finding(None, value="", things=things, outcome=outcome, **estimate)]
    )
