"""Coverage-guided fuzzing of the readers: `python -m benchmarks.fuzz FILE_OR_FOLDER... --seconds 60`.

Needs `pip install atheris`. Every part of every file given is a seed, and is mutated in place among its
other parts. Any exception is a bug: each kind is printed once, and its input kept under `--keep`.
"""

import argparse
import json
import sys
import traceback
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import atheris

with atheris.instrument_imports(include=["validators"]):
    from validators.catalogue import all_rules
    from validators.findings import Findings
    from validators.gathering import gather
    from validators.inspection import inspect
    from validators.source import Source, extension_of

    all_rules()  # imports every reader, so that all are instrumented

MAX_SEED_BYTES = 100_000
SEED_NUMBER_BYTES = 2


@dataclass(frozen=True)
class Seed:
    extension: str
    parts: Mapping[str, Path]
    part: str


class Target:
    def __init__(self, seeds: list[Seed], keep: Path) -> None:
        self._seeds = seeds
        self._keep = keep
        self._seen: set[str] = set()

    def __call__(self, data: bytes) -> None:
        """The first bytes choose the seed whose part the rest replaces."""
        seed = self._seeds[int.from_bytes(data[:SEED_NUMBER_BYTES]) % len(self._seeds)]
        content = data[SEED_NUMBER_BYTES:]
        with TemporaryDirectory() as folder:
            work = Path(folder)
            (work / "mutant").write_bytes(content)
            source = Source(seed.extension, {**seed.parts, seed.part: work / "mutant"})
            try:
                json.dumps(inspect(source, sidecars=work, scratch=work).to_json(), allow_nan=False)
            except Exception as error:
                self._report(error, seed, content)

    def _report(self, error: Exception, seed: Seed, content: bytes) -> None:
        ours = [
            frame for frame in traceback.extract_tb(error.__traceback__) if "validators" in frame.filename
        ]
        place = f"{Path(ours[-1].filename).stem}-{ours[-1].lineno}" if ours else "facts"
        kind = f"{type(error).__name__}-{place}"
        if kind not in self._seen:
            self._seen.add(kind)
            kept = self._keep / f"{kind}-{seed.parts[seed.part].name}"
            kept.write_bytes(content)
            print(f"FOUND {kept}: {error}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", type=Path)
    parser.add_argument("--seconds", type=int, default=60)
    parser.add_argument("--keep", type=Path, default=Path("fuzz-finds"))
    args = parser.parse_args()
    seeds = [
        Seed(extension_of(file.path), file.parts, part)
        for file in gather(args.paths, Findings())
        for part, path in file.parts.items()
        if path.stat().st_size <= MAX_SEED_BYTES
    ]
    inputs = args.keep / "inputs"
    inputs.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (inputs / str(number)).write_bytes(
            number.to_bytes(SEED_NUMBER_BYTES) + seed.parts[seed.part].read_bytes()
        )
    options = [f"-max_total_time={args.seconds}", "-timeout=20", f"-artifact_prefix={args.keep}/"]
    atheris.Setup([sys.argv[0], *options, str(inputs)], Target(seeds, args.keep))
    atheris.Fuzz()


if __name__ == "__main__":
    main()
