import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from submissions.refusals import Invalid
from submissions.services.paths import NameClash, clean_path
from submissions.storage.archive import fitted
from tests.support.uploading import begin


@pytest.mark.parametrize(
    ("given_path", "path"),
    [
        ("raw\\day 1\\a.mzML", "raw/day 1/a.mzML"),
        ("./raw//./a.mzML", "raw/a.mzML"),
        ("cafe\u0301.mgf", "caf\u00e9.mgf"),
        ("样本 <1> 100%; 'x'..mgf", "样本 <1> 100%; 'x'..mgf"),
        ("x" * 1000, "x" * 1000),
    ],
)
def test_a_path_gets_one_spelling(given_path, path):
    assert clean_path(given_path) == path


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("../a.mgf", "within the project"),
        ("raw\\..\\..\\a.mgf", "within the project"),
        ("/data/a.mgf", "within the project"),
        ("C:\\data\\a.mgf", "within the project"),
        ("\\\\server\\share\\a.mgf", "within the project"),
        ("a\0.mgf", "U+0000"),
        ("a\r\n.mgf", "U+000D"),
        ("a\u202efgm.exe", "U+202E"),
        ("a\udce9.mgf", "UTF-8"),
        ("x" * 1001, "limit is 1,000"),
        ("", "must have a name"),
        ("raw/", "must have a name"),
        (" /a.mgf", "must have a name"),
    ],
    ids=ascii,
)
def test_an_unsafe_path_is_refused_with_its_cause(path, cause):
    with pytest.raises(Invalid) as refused:
        clean_path(path)

    assert cause in refused.value.message


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(st.sampled_from([".", "..", "/", "\\", " ", "a", "C:", "e\u0301", "长" * 90])).map("".join))
def test_whatever_is_accepted_fits_inside_a_folder(given_path):
    try:
        path = clean_path(given_path)
    except Invalid:
        return
    names = fitted(path).split("/")

    assert clean_path(path) == path
    assert not {"", ".", ".."} & set(names)
    assert max(len(name.encode()) for name in names) <= 255
    assert len(fitted(path).encode()) < 800


@pytest.mark.parametrize("is_stored", [False, True])
@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("raw", "raw/a.mgf"),
        ("Été/x/a.mgf", "été"),
        ("a.raw", "a.raw/_FUNC001.DAT"),
        ("a.d/AcqData/x.bin", "a.d/AcqData"),
        ("a.mgf", "A.MGF"),
        ("a.d/x.bin", "A.d/y.bin"),
        ("a.d/x.bin", "a.d/X.bin"),
        ("a.imzML", "a.imzML.gz"),
    ],
)
def test_names_that_no_disk_could_hold_together_clash(owner, project, stored, first, second, is_stored):
    stored(first, b"x") if is_stored else begin(owner, project, first, 1)

    with pytest.raises(NameClash) as refused:
        begin(owner, project, second, 1)

    assert second in refused.value.message


@pytest.mark.parametrize(
    ("first", "second"), [("a.d/x.bin", "a.d/a.mzML"), ("a_b", "a%b/c"), ("raw", "raw2/a")]
)
def test_names_that_only_look_alike_do_not_clash(owner, project, first, second):
    begin(owner, project, first, 1)
    begin(owner, project, second, 1)

    assert project.files.count() == 2
