"""The small summary that a file's plots are drawn from. Spectra, results and tables each write their own."""

import json
from typing import Any

from validators.checked import Sidecars

QC_SIDECAR = "qc.json"


def load_qc(sidecars: Sidecars) -> dict[str, Any] | None:
    path = sidecars.get(QC_SIDECAR)
    return json.loads(path.read_bytes()) if path else None
