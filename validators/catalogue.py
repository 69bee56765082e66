"""Every rule that can yield a finding. Rules are declared beside their checks, and collected here."""

import pkgutil
from collections.abc import Iterator, Mapping
from functools import cache
from importlib import import_module

import validators
from validators.findings import Rule


@cache
def all_rules() -> tuple[Rule, ...]:
    """In the order of their codes. It imports every reader, so it serves docs and tests, not requests."""
    modules = pkgutil.walk_packages(validators.__path__, f"{validators.__name__}.")
    values = (value for module in modules for value in vars(import_module(module.name)).values())
    rules = {rule for value in values for rule in _rules_in(value)}
    return tuple(sorted(rules, key=lambda rule: (rule.code, rule.message)))


def _rules_in(value: object) -> Iterator[Rule]:
    if isinstance(value, Rule):
        yield value
    elif isinstance(value, Mapping | tuple | list):
        members = value.values() if isinstance(value, Mapping) else value
        yield from (member for member in members if isinstance(member, Rule))
