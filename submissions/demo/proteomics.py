"""The public examples of ProteomeXchange, HTAN and the Shenzhen standard."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from django.utils import timezone

from submissions.demo import shotgun
from submissions.demo.example import Acquisition, Example, about
from validators.synthetic.results import HUMAN, MOUSE, Species
from validators.synthetic.results_files import ENGINE, write_mzidentml, write_mztab
from validators.synthetic.tables import write_protein_table

RICE = Species("Oryza sativa", 4530, "ORYSA")


def fasting_liver() -> Example:
    animals = [(diet, number) for diet in ("fed", "fasted") for number in (1, 2, 3)]
    runs = [Acquisition(f"{diet} {number}", f"liver_{diet}_{number}.mzML") for diet, number in animals]
    paths = [run.path for run in runs]
    mouse = {"species": MOUSE.name, "tissue": "liver", "disease": "normal", "sex": "female", "age": "12W"}

    def write_files(folder: Path) -> None:
        found = shotgun.measure(folder, paths, MOUSE, seed=100, failed=["liver_fasted_2.mzML"])
        write_mzidentml(folder / "liver.mzid", found)

    return Example(
        name="proteomexchange",
        standard="proteomexchange",
        values=about(
            "mouse liver proteome after an overnight fast",
            "Label-free comparison of the livers of three fed and three fasted mice. The injection of "
            "the second fasted animal failed, as its total ion current shows beside the others.",
            keywords="liver, fasting, label-free",
            submission_type="complete",
            **shotgun.PROTOCOLS,
        ),
        write_files=write_files,
        method=shotgun.METHOD,
        samples=[
            {"name": f"{diet} {number}", "condition": diet, "biological_replicate": str(number), **mouse}
            for diet, number in animals
        ],
        runs=runs,
        derived_from={"liver.mzid": paths},
    )


TMT_METHOD = {
    **shotgun.METHOD,
    "name": "TMT 6-plex, two fractions",
    "labelling": "TMT 6-plex",
    "quantification_method": "TMT",
    "assay_type": "TMT",
    "analyte_type": "protein",
    "targeted": "Untargeted",
    "scan_mode": "MS/MS",
    "protocol_link": "https://example.org/protocols/tmt",
    "lc_instrument": "Thermo Scientific EASY-nLC 1200",
    "lc_column": "Pulled tip capillary",
    "lc_resin": "C18, 1.9 µm, 120 Å",
    "lc_length": "25",
    "lc_temperature": "50",
    "lc_diameter": "75",
    "lc_flow_rate": "300",
    "lc_gradient": "5-30% B in 30 min",
    "lc_mobile_phase_a": "0.1% formic acid in water",
    "lc_mobile_phase_b": "0.1% formic acid in 80% acetonitrile",
    "acquisition_software": "Xcalibur 4.4",
}


def multiplexed_tumours() -> Example:
    tissues = {"tumour": "colorectal cancer", "adjacent": "normal"}
    biopsies = [(kind, donor) for donor in (1, 2, 3) for kind in tissues]
    names = [f"{kind}_{donor}" for kind, donor in biopsies]
    fractions = ["plex1_fraction1.mzML", "plex1_fraction2.mzML"]
    tables = ["level2_psms.csv", "level3_peptides.csv", "level4_proteins.csv"]
    levels = dict.fromkeys(fractions, "Level 1") | {path: f"Level {n}" for n, path in enumerate(tables, 2)}
    levels["search_parameters.txt"] = "Auxiliary File"
    processed = {"assay_category": "LC-MS/MS", "software": f"{ENGINE} 1.0"}

    def write_files(folder: Path) -> None:
        found = shotgun.measure(folder, fractions, HUMAN, seed=200)
        targets = [match for match in found.matches if not match.protein.decoy]
        psms = [(m.location, m.scan.number, m.scan.charge, m.peptide, m.protein.accession) for m in targets]
        _write_csv(folder / tables[0], ("Spectrum file", "Scan", "Charge", "Peptide", "Accession"), psms)
        _write_csv(folder / tables[1], ("Peptide", "Accession"), dict.fromkeys(psm[3:] for psm in psms))
        write_protein_table(folder / tables[2], shotgun.target_accessions(found), names, seed=200)
        (folder / "search_parameters.txt").write_text(shotgun.SEARCH_PARAMETERS + "\n", encoding="utf-8")

    return Example(
        name="htan",
        standard="htan",
        values=about(
            "TMT atlas of colorectal tumours and adjacent tissue",
            "Tumour and adjacent tissue of three donors, labelled with TMT, pooled and measured in two "
            "fractions, with HTAN's four levels from spectra to protein abundance.",
            keywords="colorectal cancer, TMT, tumour atlas",
            **shotgun.PROTOCOLS,
        ),
        write_files=write_files,
        method=TMT_METHOD,
        samples=[
            {
                "name": f"{kind}_{donor}",
                "species": HUMAN.name,
                "tissue": "colon",
                "disease": tissues[kind],
                "condition": kind,
                "biological_replicate": str(donor),
                "htan_biospecimen_ids": f"HTA1_{donor}_{100 + number}",
            }
            for number, (kind, donor) in enumerate(biopsies, start=1)
        ],
        pools={"plex 1": [(name, f"TMT{126 + number}") for number, name in enumerate(names)]},
        runs=[
            Acquisition("plex 1", path, {"fraction": str(number), "batch": "1"})
            for number, path in enumerate(fractions, start=1)
        ],
        file_values={
            path: {"htan_level": level, "htan_file_id": f"HTA1_1_{2000 + number}"}
            | (processed if path in tables else {})
            for number, (path, level) in enumerate(levels.items(), start=1)
        },
        derived_from={
            tables[0]: fractions,
            tables[1]: [tables[0]],
            tables[2]: [tables[1]],
            "search_parameters.txt": fractions,
        },
    )


def salt_stressed_rice() -> Example:
    runs = [Acquisition("对照 control", "rice_control.mzML"), Acquisition("盐胁迫 salt", "rice_salt.mzML")]
    paths = [run.path for run in runs]
    leaf = {"species": RICE.name, "tissue": "leaf", "cell_type": "not applicable", "disease": "normal"}

    def write_files(folder: Path) -> None:
        found = shotgun.measure(folder, paths, RICE, seed=300)
        write_mzidentml(folder / "rice.mzid", found)
        write_mztab(folder / "rice.mzTab", found)

    return Example(
        name="shenzhen",
        standard="shenzhen",
        values=about(
            "盐胁迫下的水稻叶片蛋白质组 (rice leaf proteome under salt stress)",
            "比较对照与盐胁迫处理的水稻幼苗叶片。Leaves of rice seedlings, with and without salt stress.",
            keywords="水稻, 盐胁迫, rice, salt stress",
            submitter_mobile="+00 000 0000 0000",
            submitter_department="Example Department",
            submitter_street="1 Example Street",
            submitter_city="Example City",
            submitter_country="Example Country",
            release_date=timezone.localdate().isoformat(),
            metadata_release_date=timezone.localdate().isoformat(),
            other_information="Neither fractionated nor enriched.",
            summary=f"{shotgun.PEPTIDES} peptides were identified in each of two runs.",
            **shotgun.PROTOCOLS,
        ),
        write_files=write_files,
        method={
            **shotgun.METHOD,
            **shotgun.SEARCH_SOFTWARE,
            "database": "Generated sequences",
            "database_version": "1",
            "decoy_database": "reversed",
            "identification_software": "Other",
            "identification_software_version": "1.0",
            "identification_parameters": shotgun.SEARCH_PARAMETERS,
            "quantification_software": "Other",
            "quantification_software_version": "1.0",
            "quantification_parameters": "Spectral counts of unique peptides.",
        },
        samples=[{"name": run.sample, "condition": run.sample.split()[-1], **leaf} for run in runs],
        runs=runs,
        derived_from={"rice.mzid": paths, "rice.mzTab": paths},
    )


def _write_csv(path: Path, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as out:
        csv.writer(out).writerows([header, *rows])
