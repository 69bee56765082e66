import pytest

from submissions.services.proposals import apply_proposal
from tests.support.projects import api_url


@pytest.fixture
def save(api, project):
    def save_rows(level, *rows, **options):
        return api.post(api_url(project, f"tables/{level}/"), {"rows": rows, **options})

    return save_rows


@pytest.fixture
def cells(api, project):
    return lambda level: [
        row["cells"] for row in api.get(api_url(project, f"tables/{level}/")).json()["rows"]
    ]


def test_a_hierarchy_is_built_in_bulk(save, cells, add_files):
    add_files("raw/a.mzML", "raw/b.mzML")
    samples = save("samples", {"cells": {"name": "liver", "species": "mouse"}}, {"cells": {"name": "heart"}})
    save("methods", {"cells": {"name": "DDA", "polarity": "POSITIVE"}})
    save("experiments", {"cells": {"title": "first", "sample": "Liver", "method": "dda"}})
    save(
        "runs",
        {"cells": {"name": "a", "sample": "MSS000001", "files": "a.mzML", "fraction": "02"}},
        {"cells": {"name": "b", "sample": "heart", "files": "raw/b.mzML"}},
    )
    save("files", {"id": "raw/b.mzML", "cells": {"derived_from": "a.mzML"}})

    assert [row["id"] for row in samples.json()["rows"]] == ["MSS000001", "MSS000002"]
    assert cells("methods") == [{"name": "DDA", "polarity": "positive"}]
    assert cells("runs") == [
        {"name": "a", "sample": "liver", "experiment": "first", "files": "raw/a.mzML", "fraction": "2"},
        {"name": "b", "sample": "heart", "experiment": "heart", "files": "raw/b.mzML"},
    ]
    assert cells("files") == [{}, {"derived_from": "raw/a.mzML"}]


@pytest.mark.parametrize(
    ("level", "row", "key", "says"),
    [
        ("samples", {"cells": {"name": "LIVER 1"}}, "name", "“liver 1” is there already"),
        ("samples", {"cells": {"species": "rat"}}, "name", "needs a name"),
        ("samples", {"id": "MSS000001", "cells": {"name": ""}}, "name", "needs a name"),
        ("samples", {"id": "MSS000001", "cells": {"tisue": "x"}}, "tisue", "Did you mean “tissue”?"),
        ("samples", {"id": "MSS000009", "cells": {}}, "id", "deleted"),
        ("experiments", {"cells": {"title": "t"}}, "sample", "Choose a sample"),
        ("experiments", {"id": "MSX000001", "cells": {"method": "m"}}, "method", "no method “m”"),
        ("runs", {"cells": {"name": "r", "sample": "heart"}}, "sample", "no sample “heart”"),
        ("runs", {"id": "MSR000001", "cells": {"fraction": "one"}}, "fraction", "whole number"),
        ("runs", {"id": "MSR000001", "cells": {"files": "run_.mzML"}}, "files", "Did you mean run.mzML?"),
        ("files", {"id": "run.mzML", "cells": {"derived_from": "run.mzML"}}, "derived_from", "itself"),
        ("files", {"cells": {}}, "id", "uploaded"),
    ],
)
def test_a_problem_names_its_cell(ready_project, save, level, row, key, says):
    refused = save(level, row)

    assert refused.status_code == 400
    assert says in refused.json()["fields"][f"0.{key}"][0]


def test_all_or_nothing_unless_sound_cells_are_to_be_kept(save, cells):
    rows = [{"cells": {"name": "a"}}, {"cells": {"name": "b", "biological_replicate": "x", "sex": "female"}}]
    assert (save("samples", *rows).status_code, cells("samples")) == (400, [])

    kept = save("samples", *rows, keep_sound_cells=True).json()["rows"]

    assert [list(row["problems"]) for row in kept] == [[], ["biological_replicate"]]
    assert cells("samples") == [{"name": "a"}, {"name": "b", "sex": "female"}]


def test_two_editors_never_overwrite_each_other_unknowingly(ready_project, save, cells):
    def edit(species, **others):
        seen = {"species": "Mus musculus", "sex": ""}
        return {"id": "MSS000001", "cells": {"species": species, **others}, "seen": seen}

    save("samples", edit("Bos taurus"))
    assert save("samples", edit("rat")).json()["code"] == "edit_conflict"
    assert save("samples", edit("bos taurus")).status_code == 200
    [late] = save("samples", edit("rat", sex="male"), keep_sound_cells=True).json()["rows"]

    assert late["conflicts"] == ["species"]
    assert (
        cells("samples") == [late["cells"]] == [{"name": "liver 1", "species": "Bos taurus", "sex": "male"}]
    )


def test_values_pasted_beside_another_records_name_are_not_saved(save, cells):
    save("samples", {"cells": {"name": "a"}}, {"cells": {"name": "b"}})
    save("samples", {"id": "MSS000001", "cells": {"name": "b", "sex": "male"}}, keep_sound_cells=True)

    assert cells("samples") == [{"name": "a"}, {"name": "b"}]


def test_a_record_may_take_the_name_that_a_later_one_gives_up(save, cells):
    save("samples", {"cells": {"name": "a"}}, {"cells": {"name": "b"}})
    save("samples", {"id": "MSS000002", "cells": {"name": "c"}}, {"id": "MSS000001", "cells": {"name": "b"}})

    assert cells("samples") == [{"name": "b"}, {"name": "c"}]


def test_regrouping_keeps_the_method_and_the_empty_sample_can_go(api, owner, project, add_files, save, cells):
    add_files("one.mzML", "two.mzML")
    apply_proposal(actor=owner, project=project)
    deletion = api_url(project, "tables/samples/delete/")
    assert api.post(deletion, {"ids": ["MSS000002"]}).json()["code"] == "in_use"

    save("samples", {"cells": {"name": "three"}})
    save("runs", {"id": "MSR000002", "cells": {"sample": "three"}})

    assert api.post(deletion, {"ids": ["MSS000002"]}).status_code == 204
    assert [(row["sample"], row["method"]) for row in cells("experiments")] == [
        (sample, project.methods.get().name) for sample in ("one", "three")
    ]


def test_a_typed_value_has_no_source_and_can_be_cleared(api, owner, project, add_files, save):
    add_files("run.mzML")
    apply_proposal(actor=owner, project=project)
    edit = {"id": project.methods.get().name, "cells": {"name": "M", "instrument": "LTQ", "polarity": ""}}

    assert save("methods", edit).json()["rows"][0]["id"] == "M"

    [row] = api.get(api_url(project, "tables/methods/")).json()["rows"]
    assert "polarity" not in row["cells"]
    assert (row["sources"].get("instrument"), row["sources"]["mz_low"]) == (None, "run.mzML")


def test_a_table_takes_a_fixed_number_of_queries(api, project, save, django_assert_max_num_queries):
    save("samples", *({"cells": {"name": f"s{n}"}} for n in range(100)))
    with django_assert_max_num_queries(35):
        save("runs", *({"cells": {"name": "r", "sample": f"s{n}"}} for n in range(100)))
    with django_assert_max_num_queries(20):
        table = api.get(api_url(project, "tables/samples/")).json()

    assert [column["key"] for column in table["columns"][:2]] == ["name", "species"]
    assert table["rows"][99]["requires"] == ["species"]


def test_a_pool_is_made_changed_and_emptied(project, save, cells):
    save("samples", *({"cells": {"name": name}} for name in ("fed", "pH=7", "a; b")))
    save("samples", {"cells": {"name": "mix", "members": "FED=TMT126 ; pH=7; MSS000003 = TMT127"}})
    assert cells("samples")[3]["members"] == "fed = TMT126; pH=7; MSS000003 = TMT127"

    for pool, members in (("MSS000001", "pH=7"), ("MSS000002", "mix"), ("MSS000004", "mix")):
        refused = save("samples", {"id": pool, "cells": {"members": members}})
        assert "No pool can be in a pool" in refused.json()["fields"]["0.members"][0]

    save("samples", {"id": "MSS000004", "cells": {"members": "pH=7 = TMT131"}})
    assert [str(member) for member in project.samples.get(name="mix").pool_members.all()] == ["pH=7 TMT131"]
    save("samples", {"id": "MSS000004", "cells": {"members": ""}})
    assert cells("samples")[3] == {"name": "mix"}
