"""A program written against a release keeps working. The lists come from `record.py`."""

from pathlib import Path

import pytest
import yaml

from gapfield.harness.settings import defaults
from gapfield.methods.registry import find
from tests.released import surface

ROOT = Path(__file__).parents[2]
RELEASED = yaml.safe_load((Path(__file__).parent / "0.1.0/interface.yaml").read_bytes())


def positional(parameters):
    names = [word.rstrip("=") for word in parameters if word != "**"]
    return names[: names.index("*")] if "*" in names else names


def accepts(new, old):
    """Whether every call that fits the old parameters fits the new."""
    same_order = positional(new)[: len(positional(old))] == positional(old)
    all_known = all(word in new or f"{word}=" in new for word in old if word != "*")
    none_needed = all(word in old for word in new if word[-1] not in "=*")
    return same_order and all_known and none_needed


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b= * c=", True),
        ("a= b= c= d= **", True),
        ("a b * c=", False),
        ("a x= b= * c=", False),
        ("a * b= c=", False),
        ("a b=", False),
        ("a b= * c= d", False),
    ],
)
def test_a_broken_signature_is_told_from_a_grown_one(new, fits):
    assert accepts(new.split(), ["a", "b=", "*", "c="]) == fits


def test_names_take_the_same_arguments():
    broken = {}
    for name, old in RELEASED["python"].items():
        try:
            new = surface.signature(name)
        except (ImportError, AttributeError):
            broken[name] = "gone"
        else:
            if old is not None and (new is None or not accepts(new, old)):
                broken[name] = f"{old} became {new}"
    assert not broken, yaml.safe_dump(broken, width=200)


def test_a_moved_module_is_not_loaded_twice():
    from gapfield.api.planning import sites

    assert sites.__name__ == "gapfield.api.placing.sites"
    with pytest.raises(ModuleNotFoundError):
        import gapfield.api.planning.nothing  # noqa: F401


def test_methods_keep_their_names():
    for name in RELEASED["methods"]:
        assert callable(find(*name.split(".")).load())


def lost(old, new):
    missing = {key: set(items) - set(new.get(key, [])) for key, items in old.items()}
    return {key: items for key, items in missing.items() if items}


def test_commands_keep_their_flags():
    assert not lost(RELEASED["flags"], surface.flags())


def test_settings_keep_their_keys():
    assert not set(RELEASED["settings"]) - set(surface.dotted_keys(defaults(ROOT / "workflow")))


def test_tables_keep_their_columns():
    assert not lost(RELEASED["tables"], surface.columns(ROOT))


def test_rules_keep_their_names(tmp_path):
    assert not set(RELEASED["rules"]) - set(surface.rules(ROOT, tmp_path))


def test_targets_can_still_be_asked_for(tmp_path):
    rules = [name for name in RELEASED["targets"] if name not in ("publish", "verify")]  # real only
    tables = [f"results/synthetic/{name}" for name in RELEASED["tables"]]
    figures = [f"figures/synthetic/{name}" for name in RELEASED["figures"]]
    plan = surface.snakemake(ROOT, *rules, *tables, *figures, "--dry-run", folder=tmp_path)
    assert all(path in plan for path in tables + figures)
