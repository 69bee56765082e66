import re
from collections import Counter
from pathlib import Path
from string import Formatter

import pytest

import validators
from submissions.management.commands import write_reference
from validators.catalogue import all_rules
from validators.reference import current_pages
from validators.registry import FORMATS, PACKAGES
from validators.standards.registry import STANDARDS

ROOT = Path(__file__).parents[2]
RULES = all_rules(*write_reference.PACKAGES)


def test_codes_are_unique_and_dotted():
    counts = Counter(rule.code for rule in RULES)
    assert [code for code, count in counts.items() if count > 1] == []
    assert [code for code in counts if not re.fullmatch(r"[a-z0-9-]+(\.[a-z0-9-]+)+", code)] == []


def test_no_declared_rule_escapes_the_catalogue():
    paths = (path for package in ("validators", "submissions") for path in (ROOT / package).rglob("*.py"))
    sources = (path.read_text(encoding="utf-8") for path in paths)
    declared = {code for source in sources for code in re.findall(r'\bRule\(\s*"([^"]+)"', source)}
    assert declared - {rule.code for rule in RULES} == set()


def test_templates_are_sentences_over_named_details():
    for rule in RULES:
        assert rule.standard in ("", *STANDARDS), rule.code
        for template in (rule.message, rule.hint):
            names = [name for _, name, _, _ in Formatter().parse(template) if name is not None]
            assert all(name.isidentifier() for name in names), rule.code
            assert template.strip(), rule.code


def test_no_format_hides_another_of_its_id():
    assert len(FORMATS) == sum(len(package.FORMATS) for package in PACKAGES)


def test_the_generated_pages_are_current():
    stale = [
        page.name
        for page, text in current_pages(ROOT / "docs", RULES).items()
        if page.read_text("utf-8") != text
    ]
    assert stale == [], "run: python manage.py write_reference docs"


def test_the_public_names_load_and_no_others():
    assert all(getattr(validators, name).__name__ == name for name in validators.__all__)
    with pytest.raises(AttributeError):
        validators.nonesuch  # noqa: B018
