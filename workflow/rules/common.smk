# The words that the studies' rules are written in. `{data}` is real or synthetic.

from functools import partial
from glob import glob


def dataset(name):
    return f"results/{{data}}/datasets/{name}.nc"


def published(study):
    return str(load_study(study).published)


def each(pattern, **wildcards):
    """The outputs of all the jobs of one rule."""
    return expand(pattern, allow_missing=True, **wildcards)


def users_files(setting):
    """The files behind a path, folder or pattern, so that changing one reruns the rule."""
    if not setting:
        return []
    path = Path(str(setting)).expanduser()
    found = [path] if path.exists() else map(Path, glob(str(path), recursive=True))
    files = [file for f in found for file in (f, *f.rglob("*")) if file.is_file()]
    return sorted(map(str, files)) or stop(f"config: no file is at {setting}")


def code(function):
    """A function in gapfield.studies, with a hash of all the source that it rests on.

    scripts/experiment.py calls it with the rule's named inputs, other params and wildcards.
    """
    return (
        f"{function}@{fingerprint('gapfield.studies.' + function.rpartition('.')[0])}"
    )


def tables(study, scale="default"):
    names = load_study(study).tables_at(scale)
    return [f"results/{{data}}/{study}/{name}.csv" for name in names]


def figures(study, scale="default"):
    entry, folder = load_study(study), f"figures/{{data}}/{study}"
    mark = partial(report, category=entry.title)
    names = entry.figures_at(scale)
    return [mark(f"{folder}/{name}.png", labels={"figure": name}) for name in names]


def products(study, scale="default"):
    """The tables and figures that a reader sees."""
    return [*tables(study, scale), *map(str, figures(study, scale))]


def evidence(study, *work, scale="default"):
    """What claims and figures read: the study's tables and data, and the named files of work/."""
    entry = load_study(study)
    return [
        *tables(study, scale),
        *(f"results/{{data}}/{study}/work/{name}" for name in work),
        *map(dataset, entry.datasets()),
        *([published(study)] if entry.claims else []),
    ]


def figure_notebook(name):
    return ROOT / "notebooks" / f"{name}.ipynb"


def drawing(study, scale="default"):
    """All but the results that decides how the study's figures look."""
    entry = load_study(study)
    drawn = entry.figures_at(scale).values()
    modules = [entry.locate(figure.draw)[0] for figure in drawn]
    modules += ["gapfield.harness.gallery", f"gapfield.studies.{study}.numbers"]
    return repr(
        [[(f.draw, f.data) for f in drawn], entry.notice, fingerprint(*modules)]
    )


def judgement(study):
    names = "claims", "comparisons", "numbers"
    return {name: f"results/{{data}}/{study}/work/{name}.csv" for name in names}


def judging(study):
    return fingerprint(
        *(f"gapfield.studies.{study}.{m}" for m in ("claims", "numbers"))
    )


def everything(study):
    files = [file for scale in SCALES for file in products(study, scale)]
    files += judgement(study).values() if study in PAPERS else []
    return expand(files, data=DATA)
