"""`gapfield inspect`."""

from typing import TYPE_CHECKING

from gapfield.cli.source import Source, reads
from gapfield.cli.terminal import show_facts, tell, working

if TYPE_CHECKING:
    import xarray as xr

    from gapfield.api.reading.source import Input

Section = tuple[dict[str, str], list[str]]  # facts and warnings
OWN = ("units", "values", "gaps")  # given for each variable, even where all agree


@reads
def inspect(source: Source) -> None:
    """Say what was read and how, and describe the gaps of every variable."""
    from gapfield.api.reading.source import Input
    from gapfield.io.options import ReadOptions
    from gapfield.io.report import SeveralVariablesError

    with working("Reading"):
        files = Input(source.files, source.stations, ReadOptions.of(**source.options))
        try:
            if source.several:
                names = [str(source.variable), *source.others]
                sections = _sections(files, None if "all" in names else names)
            else:
                sections = {"": _facts(files.read(source.variable))}
        except SeveralVariablesError:
            if source.variable:
                raise
            sections = _sections(files)
    for text in dict.fromkeys(text for _, warnings in sections.values() for text in warnings):
        tell("warning", text)
    readable = [facts for facts, _ in sections.values() if "not read" not in facts]
    shared = {
        label: fact
        for label, fact in (readable[0] if readable else files.report.reading).items()
        if len(sections) == 1 or (label not in OWN and all(f.get(label) == fact for f in readable))
    }
    if len(sections) == 1 and readable:
        return show_facts(shared)
    show_facts({label: fact for label, fact in shared.items() if label != "variables"})
    print("\nChoose one with --variable:")
    for name, (facts, _) in sections.items():
        print(f"\n  {name}")
        own = (label for label in facts if label not in (*shared, "variable", "variables"))
        show_facts({f"    {label}": facts[label] for label in own})


def _facts(data: "xr.DataArray") -> Section:
    from gapfield.api.describing import describe_gaps

    return data.encoding["reading"] | describe_gaps(data), data.encoding["warnings"]


def _sections(files: "Input", names: list[str] | None = None) -> dict[str, Section]:
    """One variable is held at a time."""
    return {
        name: ({"not read": str(data)}, []) if isinstance(data, Exception) else _facts(data)
        for name, data in files.each(names)
    }
