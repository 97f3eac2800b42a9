"""Snakemake's command line, with each script forked from a process that has the libraries loaded.

Most of a tiny job's time is imports. The rules, their scripts and a process for each are as usual.
"""

import gc
import multiprocessing
import runpy
from importlib import import_module

LIBRARIES = """matplotlib.pyplot netCDF4 papermill pyarrow.parquet pysensors rasterio
scipy.interpolate scipy.ndimage skimage.restoration sklearn.impute snakemake.script xarray"""


def preload():
    for library in LIBRARIES.split():
        import_module(library)
    import_module("numba").njit(lambda: 0)()  # its first call loads the compiler
    gc.freeze()
    gc.set_threshold(50_000)


def main():
    from snakemake import benchmark, cli, exceptions, script

    def forked(self, fname, edit=False):
        job = context.Process(target=runpy.run_path, args=(str(fname), None, "__main__"))
        job.start()
        with benchmark.benchmarked(job.pid, self.bench_record):
            job.join()
        if job.exitcode:
            raise exceptions.WorkflowError("the script failed")

    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["forking"])
    script.PythonScript.execute_script = forked
    cli.main()


if __name__ == "__main__":
    main()
elif __name__ == "forking":  # in the fork server
    preload()
