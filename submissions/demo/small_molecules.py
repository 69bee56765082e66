"""The public examples that have metabolites or lipids: HIPC, GC-MS and the basic standard."""

import csv
from pathlib import Path

from submissions.demo import shotgun
from submissions.demo.example import NOTICE, Acquisition, Example, about
from validators.synthetic.gcms import gc_run, write_andi
from validators.synthetic.results import HUMAN, MOUSE
from validators.synthetic.spectra import tissue_section
from validators.synthetic.spectra_files import MALDI_ORBITRAP, write_imzml
from validators.synthetic.tables import write_gcms_table, write_metabolite_table, write_protein_table


def vaccinated_plasma() -> Example:
    visits = {f"ES90000{2 * donor + n}": (donor, day) for donor in (1, 2) for n, day in enumerate((0, 7))}
    samples = {immport_id: f"donor {donor}, day {day}" for immport_id, (donor, day) in visits.items()}
    runs = [Acquisition(name, f"{immport_id}.mzML") for immport_id, name in samples.items()]
    paths = [run.path for run in runs]
    method = {
        **shotgun.METHOD,
        **shotgun.SEARCH_SOFTWARE,
        "peak_picking": "Centroided by the instrument; no intensity threshold.",
        "search_parameters": shotgun.SEARCH_PARAMETERS,
    }

    def write_files(folder: Path) -> None:
        found = shotgun.measure(folder, paths, HUMAN, seed=400)
        write_protein_table(folder / "proteins.csv", shotgun.target_accessions(found), list(visits), seed=400)
        write_metabolite_table(folder / "metabolites.csv", list(visits), seed=400)
        protocol = [NOTICE, shotgun.SAMPLE_PROTOCOL, method["peak_picking"], shotgun.DATA_PROTOCOL]
        (folder / "protocol.txt").write_text("\n\n".join(protocol) + "\n", encoding="utf-8")

    return Example(
        name="hipc",
        standard="hipc",
        values=about(
            "plasma proteins and metabolites after influenza vaccination",
            "Plasma of two donors on the day of vaccination and a week later, with one table of "
            "protein intensities and one of metabolites, as ImmPort takes them.",
            keywords="vaccination, influenza, plasma, immunology",
            **shotgun.PROTOCOLS,
        ),
        write_files=write_files,
        method=method,
        samples=[
            {
                "name": samples[immport_id],
                "immport_id": immport_id,
                "species": HUMAN.name,
                "tissue": "blood plasma",
                "disease": "normal",
                "condition": f"day {day}",
                "biological_replicate": str(donor),
            }
            for immport_id, (donor, day) in visits.items()
        ],
        runs=runs,
        derived_from={"proteins.csv": paths, "metabolites.csv": paths},
    )


def chilled_leaves() -> Example:
    conditions = ("control", "cold")
    runs = [
        Acquisition(condition, f"leaf_{condition}_{number}.cdf", {"technical_replicate": str(number)})
        for condition in conditions
        for number in (1, 2)
    ]
    tables = {run.path.replace(".cdf", ".txt"): [run.path] for run in runs}

    def write_files(folder: Path) -> None:
        for seed, (table, [raw]) in enumerate(tables.items(), start=500):
            with write_gcms_table(folder / table, seed=seed).open(encoding="utf-8", newline="") as lines:
                rows = csv.DictReader(lines, delimiter="\t")
                peaks = [(float(row["Ret_Time"]), float(row["Peak_Ion"])) for row in rows]
            write_andi(folder / raw, gc_run(peaks, seed=seed))

    return Example(
        name="gcms",
        standard="gcms",
        values=about(
            "polar metabolites of Arabidopsis leaves in the cold",
            "GC-MS profiles of rosette leaves kept at 22 °C or at 4 °C, each in two technical replicates.",
            keywords="metabolomics, cold acclimation, GC-MS",
            sample_protocol="Leaves were ground frozen and extracted in methanol, chloroform and water. "
            "The polar phase was dried, methoximated and trimethylsilylated.",
            data_protocol="Peaks were deconvoluted and matched against a library of standards.",
        ),
        write_files=write_files,
        method={
            "name": "Polar extract, TMS derivatives",
            "instrument": "5975C MSD",
            "ion_source": "EI",
            "polarity": "positive",
            "instrument_protocol": "G1: 30 m 5% phenyl column, 80 to 320 °C at 12 °C a minute, 70 eV.",
            "extraction_protocol": "P1: polar phase of methanol, chloroform and water.",
            "search_software": "AMDIS",
            "spectral_library": "In-house",
        },
        samples=[
            {"name": condition, "species": "Arabidopsis thaliana", "tissue": "leaf", "condition": condition}
            for condition in conditions
        ],
        runs=runs,
        derived_from=tables,
    )


def brain_section() -> Example:
    def write_files(folder: Path) -> None:
        write_imzml(folder / "section.imzML", tissue_section(24, 16, seed=600))

    return Example(
        name="basic",
        standard="basic",
        values=about(
            "MALDI imaging of lipids in a mouse brain section",
            "One coronal section, imaged at 24 by 16 pixels between m/z 600 and 1000.",
            keywords="imaging, lipids, brain",
            sample_protocol="A 12 µm section was thaw-mounted on a conductive slide and sprayed with DHB.",
            data_protocol="Spectra were centroided and exported as imzML.",
        ),
        write_files=write_files,
        method={
            "name": "MALDI imaging, DHB",
            "experiment_type": "MS imaging",
            "instrument": MALDI_ORBITRAP.name,
            "ion_source": "MALDI",
            "acquisition": "imaging",
        },
        samples=[{"name": "section 1", "species": MOUSE.name, "tissue": "brain", "disease": "normal"}],
        runs=[Acquisition("section 1", "section.imzML")],
    )
