"""A HIPC table of 10,000 proteins by 200 samples: `python -m benchmarks.tables`."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.measure import iondock, measure, python, ratio_table
from validators.synthetic.tables import write_protein_table

PROTEINS = 10_000
SAMPLES = 200
TARGET_SECONDS = 5
PEER = "pandas, reading the cells as text"
PANDAS = "import sys, pandas; pandas.read_csv(sys.argv[1], dtype=str, keep_default_na=False)"


def main() -> int:
    with TemporaryDirectory() as folder:
        plain, european = Path(folder, "plain.csv"), Path(folder, "european.csv")
        proteins = [f"P{number:05d}" for number in range(PROTEINS)]
        write_protein_table(plain, proteins, [f"ES{number}" for number in range(1, SAMPLES + 1)])
        european.write_bytes(plain.read_text().replace(",", ";").replace(".", ",").encode("utf-16"))
        ours = {
            label: measure(iondock("validate", path, "--standard", "hipc"), repeats=3)
            for label, path in (("IonDock", plain), ("IonDock, UTF-16 with decimal commas", european))
        }
        print(ratio_table({**ours, PEER: measure(python(PANDAS, plain), repeats=3)}, peer=PEER))
    return int(any(run.cpu_seconds >= TARGET_SECONDS for run in ours.values()))


if __name__ == "__main__":
    sys.exit(main())
