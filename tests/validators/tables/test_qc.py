import numpy as np
import pandas as pd
import pytest

from validators.summaries import load_qc
from validators.synthetic.tables import write_protein_table


@pytest.fixture
def table(tmp_path):
    return write_protein_table(tmp_path / "p.csv", [f"P{n:05d}" for n in range(400)], ["ES1", "ES2", "ES3"])


def test_the_plotted_numbers_agree_with_pandas(read, table, monkeypatch):
    monkeypatch.setattr("validators.tables.frames.CELLS_IN_A_FRAME", 300)
    plotted = load_qc(read(table.read_bytes()).sidecars)
    logs = np.log10(pd.read_csv(table, index_col=0))
    assert [sample["name"] for sample in plotted["samples"]] == ["ES1", "ES2", "ES3"]
    assert [sample["missing"] for sample in plotted["samples"]] == logs.isna().sum().tolist()
    quantiles = [list(sample["log10_intensity"].values()) for sample in plotted["samples"]]
    np.testing.assert_allclose(quantiles, logs.quantile([0, 0.25, 0.5, 0.75, 1]).T, atol=1e-4)
    np.testing.assert_allclose(plotted["correlation"], logs.corr(), atol=1e-3)


def test_a_large_table_is_thinned_but_its_counts_stay_exact(read, table, monkeypatch):
    monkeypatch.setattr("validators.tables.frames.CELLS_IN_A_FRAME", 300)
    monkeypatch.setattr("validators.tables.qc.MAX_KEPT_CELLS", 400)
    checked = read(table.read_bytes())
    plotted, values = load_qc(checked.sidecars), pd.read_csv(table, index_col=0)
    assert (plotted["rows"], plotted["rows_used"]) == (400, 100)
    assert plotted["samples"][0]["missing"] == values.iloc[:, 0].isna().sum()
    assert checked.inspection.facts["total_intensity"] == pytest.approx(values.sum().sum())


def test_what_cannot_be_computed_is_null(read):
    plotted = load_qc(read("Protein,Intensity a,Intensity b\nP1,0,5\nP2,0,5\nP3,,5\n").sidecars)
    assert plotted["samples"][0] == {"name": "a", "missing": 3, "log10_intensity": None}
    assert plotted["correlation"] == [[None, None], [None, None]]
