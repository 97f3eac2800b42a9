"""Keep a job's output in its log, and its failure on the screen as well."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout

from gapfield.core.errors import InputError


@contextmanager
def logged(path: str, quiet: bool = True) -> Iterator[None]:
    """With `quiet=False` standard error stays on the screen, for progress bars."""
    with open(path, "w", encoding="utf-8") as log:
        try:
            with redirect_stdout(log), redirect_stderr(log if quiet else sys.stderr):
                yield
        except Exception as error:
            traceback.print_exc(file=log)
            if isinstance(error, InputError):
                sys.exit(str(error))
            raise
