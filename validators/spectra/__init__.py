"""Open formats of spectra. Each reader also has `fetch`, which `access` calls for one spectrum."""

from collections.abc import Callable

from validators.formats import Depth, Format, Kind
from validators.signatures import Head, xml_root
from validators.spectra import recognition


def _format(
    format_id: str, label: str, kind: Kind, recognises: Callable[[Head], bool], module: str, ending: str = ""
) -> Format:
    endings = (ending or f".{format_id}",)
    return Format(format_id, label, kind, Depth.FULL, recognises, f"{__name__}.{module}", endings)


FORMATS: tuple[Format, ...] = (
    _format("imzml", "imzML", Kind.RAW, recognition.is_imzml, "imzml"),
    _format("mzml", "mzML", Kind.RAW, recognition.is_mzml, "mzml"),
    _format("mzxml", "mzXML", Kind.RAW, xml_root("mzXML", "msRun"), "mzxml"),
    _format("mzdata", "mzData", Kind.RAW, xml_root("mzData"), "mzdata"),
    _format("mzmlb", "mzMLb", Kind.RAW, recognition.is_mzmlb, "mzmlb"),
    _format("mz5", "mz5", Kind.RAW, recognition.is_mz5, "mz5"),
    _format("andi-cdf", "ANDI-MS (netCDF)", Kind.RAW, recognition.is_andi, "andi", ".cdf"),
    _format("mgf", "MGF", Kind.PEAK_LIST, recognition.is_mgf, "mgf"),
    _format("ms1", "MS1", Kind.PEAK_LIST, recognition.is_ms1, "ms_text"),
    _format("ms2", "MS2", Kind.PEAK_LIST, recognition.is_ms2, "ms_text"),
    _format("pkl", "Micromass PKL", Kind.PEAK_LIST, recognition.is_pkl, "dta_pkl"),
    _format("dta", "SEQUEST DTA", Kind.PEAK_LIST, recognition.is_dta, "dta_pkl"),
)
