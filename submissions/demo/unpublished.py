"""The example that waits for a curator, and the one that waits for its submitter."""

from pathlib import Path

from submissions.demo import shotgun
from submissions.demo.example import Acquisition, Example, about
from submissions.models.projects import State
from validators.synthetic.results import HUMAN, MOUSE
from validators.synthetic.results_files import write_mzidentml
from validators.synthetic.spectra import srm_run, tryptic_peptides
from validators.synthetic.spectra_files import TSQ_ALTIS, write_mzml


def targeted_assay() -> Example:
    runs = [Acquisition("pooled serum", f"serum_{n}.mzML", {"technical_replicate": str(n)}) for n in (1, 2)]

    def write_files(folder: Path) -> None:
        for seed, run in enumerate(runs, start=700):
            transitions = srm_run(tryptic_peptides(5, seed=700), seed=seed)
            write_mzml(folder / run.path, transitions=transitions, instrument=TSQ_ALTIS)

    return Example(
        name="in-review",
        standard="basic",
        goal=State.SUBMITTED,
        values=about(
            "SRM assay of five peptides in serum",
            "Three transitions of each of five peptides, in two injections of one serum digest.",
            keywords="SRM, serum, targeted proteomics",
            sample_protocol=shotgun.SAMPLE_PROTOCOL,
        ),
        write_files=write_files,
        method={
            "name": "SRM, 10 min",
            "experiment_type": "SRM/MRM",
            "enzyme": "Trypsin",
            "instrument": TSQ_ALTIS.name,
            "acquisition": "SRM",
        },
        samples=[{"name": "pooled serum", "species": HUMAN.name, "tissue": "blood serum"}],
        runs=runs,
    )


def faulty_draft() -> Example:
    paths = [f"kidney_{number}.mzML" for number in (1, 2, 3)]

    def write_files(folder: Path) -> None:
        write_mzidentml(folder / "kidney.mzid", shotgun.measure(folder, paths, MOUSE, seed=800))
        whole = (folder / paths[1]).read_bytes()
        (folder / paths[1]).write_bytes(whole[: len(whole) * 2 // 3])
        (folder / paths[2]).unlink()

    return Example(
        name="draft",
        standard="proteomexchange",
        goal=State.DRAFT,
        values=about(
            "a kidney study with faults to mend",
            "One run was cut short in copying, the results refer to another that was never uploaded, "
            "a sample has no species, and the data processing protocol is missing.",
            keywords="kidney",
            sample_protocol=shotgun.SAMPLE_PROTOCOL,
        ),
        write_files=write_files,
        method=shotgun.METHOD,
        samples=[
            {"name": "kidney 1", "species": MOUSE.name, "tissue": "kidney"},
            {"name": "kidney 2", "tissue": "kidney"},
        ],
        runs=[Acquisition("kidney 1", paths[0]), Acquisition("kidney 2", paths[1])],
    )
