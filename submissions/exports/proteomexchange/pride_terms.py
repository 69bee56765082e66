"""A dataset's values in PRIDE's terms, written as `[MS, MS:1000447, LTQ, ]`."""

from collections.abc import Iterable, Sequence

from submissions.exports.material import Material, values_of
from submissions.exports.proteomexchange import terms
from submissions.exports.proteomexchange.terms import PRIDE_ACQUISITIONS, Param
from validators.standards import shared_fields as shared
from validators.standards.core_fields import SPECIES
from validators.standards.fields import Field
from validators.study import Record

# In the order of the columns that describe a result.
KEYS = ("species", "tissue", "cell_type", "disease", "modification", "instrument", "quantification")
NO_TISSUE = Param("PRIDE:0000442", "Tissue not applicable to dataset")
NO_MODIFICATIONS = Param("PRIDE:0000398", "No PTMs are included in the dataset")
# The vocabulary that PRIDE wants each of a sample's terms from.
SAMPLE_VOCABULARIES = {
    SPECIES: "NCBITaxon",
    shared.TISSUE: "BTO",
    shared.CELL_TYPE: "CL",
    shared.DISEASE: "DOID",
}
EXPERIMENT_TYPES = {
    shared.EXPERIMENT_TYPE.clean(choice): param
    for choice, param in {
        "Top-down": Param("PRIDE:0000427", "Top-down proteomics"),
        "Shotgun": Param("PRIDE:0000428", "Bottom-up proteomics"),
        "Gel-based": Param("PRIDE:0000305", "Gel-based experiment"),
        "XL-MS": Param("PRIDE:0000430", "Chemical cross-linking coupled with mass spectrometry proteomics"),
        "AP-MS": Param("PRIDE:0000431", "Affinity purification coupled with mass spectrometry proteomics"),
        "SRM": PRIDE_ACQUISITIONS["SRM"],
        "SWATH": Param("PRIDE:0000447", "SWATH MS"),
        "MSE": Param("PRIDE:0000451", "MSE"),
        "HDMSE": Param("PRIDE:0000452", "HDMSE"),
        "PAcIFIC": Param("PRIDE:0000453", "PAcIFIC"),
        "All-ion fragmentation": Param("PRIDE:0000454", "All-ion fragmentation"),
        "MS imaging": PRIDE_ACQUISITIONS["imaging"],
    }.items()
}
QUANTIFICATIONS = {
    "iTRAQ": Param("PRIDE:0000530", "ITRAQ"),
    shared.LABEL_FREE: Param("PRIDE:0000312", "Label free"),
    "SILAC": Param("PRIDE:0000315", "SILAC"),
    "TMT": Param("PRIDE:0000314", "TMT"),
}
_STRUCTURAL = str.maketrans(",[]", ";()")


def experiment_types(methods: Sequence[Record]) -> list[str]:
    """PRIDE counts the acquisition mode among them."""
    return _written(
        [
            *map(EXPERIMENT_TYPES.get, values_of(shared.EXPERIMENT_TYPE, methods)),
            *map(PRIDE_ACQUISITIONS.get, values_of(shared.ACQUISITION, methods)),
        ]
    )


def describing(material: Material, paths: Sequence[str]) -> dict[str, list[str]]:
    """By each of `KEYS`, the terms that hold for some files."""
    samples = material.samples_of(paths)
    methods = [method for path in paths for method in material.tree.methods_of(path)]
    taxa = filter(None, map(terms.taxon_of, values_of(SPECIES, samples)))
    return {
        "species": [_bracketed("NEWT", taxon) for taxon in taxa],
        "tissue": _sample_terms(shared.TISSUE, samples) or _written([NO_TISSUE]),
        "cell_type": _sample_terms(shared.CELL_TYPE, samples),
        "disease": _sample_terms(shared.DISEASE, samples),
        "modification": _written(terms.modifications(material, paths, none=NO_MODIFICATIONS)),
        "instrument": _written(terms.instruments(material, paths)),
        "quantification": _written(
            map(QUANTIFICATIONS.get, values_of(shared.QUANTIFICATION_METHOD, methods))
        ),
    }


def sample_term(field: Field, text: str) -> Param | None:
    return terms.term_in(field, text, SAMPLE_VOCABULARIES[field])


def _sample_terms(field: Field, samples: Sequence[Record]) -> list[str]:
    return _written(sample_term(field, text) for text in values_of(field, samples))


def _written(params: Iterable[Param | None]) -> list[str]:
    return [_bracketed(param.vocabulary, param) for param in dict.fromkeys(params) if param]


def _bracketed(vocabulary: str, param: Param) -> str:
    """Nothing can be escaped here, so commas and brackets are replaced."""
    return f"[{', '.join(part.translate(_STRUCTURAL) for part in (vocabulary, *param))}]"
