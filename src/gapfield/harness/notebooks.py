"""Execute a notebook with papermill, in this very Python."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager


def execute(notebook: Path, executed: Path, **parameters: str) -> None:
    # papermill would only warn, and draw the wrong run's figures.
    if parameters and (unknown := parameters.keys() - papermill.inspect_notebook(str(notebook))):
        raise ValueError(f"{notebook} has no parameter {', '.join(sorted(unknown))}")
    with TemporaryDirectory() as sockets:

        class OwnKernel(AsyncKernelManager):
            """A user's `python3` kernel may be another environment, and TCP ports can clash."""

            def __init__(self, **options: Any) -> None:
                super().__init__(transport="ipc", ip=f"{sockets}/kernel", **options)

            @property
            def kernel_spec(self) -> KernelSpec:
                launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
                return KernelSpec(argv=[*launch, "--HistoryManager.enabled=False"])

        papermill.execute_notebook(
            notebook,
            executed,
            parameters,
            kernel_name="python3",
            language="python",
            kernel_manager_class=OwnKernel,
            progress_bar=False,
            request_save_on_cell_execute=False,
            start_timeout=180,
        )
