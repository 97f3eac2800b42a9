"""`gapfield inspect`."""

from gapfield.cli.source import Source, reads
from gapfield.cli.terminal import show_facts, working


@reads
def inspect(source: Source) -> None:
    """Say what was read and how, and describe the gaps."""
    from gapfield.api.describing import describe_gaps
    from gapfield.core.errors import InputError

    try:
        with working("Reading"):
            data = source.read()
    except InputError as error:
        if source.variable or not hasattr(error, "variables"):
            raise
        reading = error.reading  # type: ignore[attr-defined]
        show_facts({label: fact for label, fact in reading.items() if label != "variables"})
        print("\nChoose one with --variable to see its gaps:")
        print("\n".join(f"  {variable}" for variable in error.variables))
        return
    show_facts(data.encoding["reading"] | describe_gaps(data))
