"""The masks and quality flags that a NetCDF file keeps beside a variable."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from gapfield.core.arrays import Bools, Floats
from gapfield.core.errors import InputError
from gapfield.io.netcdf.choosing import Field, is_mask
from gapfield.io.netcdf.variables import File, Variable
from gapfield.io.options import ReadOptions
from gapfield.io.rasters.flags import Meaning, any_of, meanings_of
from gapfield.io.rasters.masks import inside_of, is_of_gaps, with_mask
from gapfield.io.rasters.windows import evenly
from gapfield.io.report import Report, counted, listed
from gapfield.io.vocabulary import key

MASK_LAYERS = 12
_QUALITY = re.compile(r"\b(qc|qa|dqf|quality|flags?|status|mask|cloud)\b")


def screen(
    values: Floats,
    file: File,
    field: Field,
    window: Mapping[str, slice],
    options: ReadOptions,
    report: Report,
) -> None:
    """Make gaps of what `--where` or `--invalid` rules out, and warn of other bad values."""

    def read(flag: Variable) -> NDArray[Any]:
        flag = flag.within(window)
        return flag.spread(flag.values(), field.dims)

    def blank(cells: Bools, why: str) -> None:
        cells = cells & np.isfinite(values)
        values[cells] = np.nan
        report.count("flagged invalid", why, int(cells.sum()))

    for flag, wanted in field.conditions:
        raw = read(flag)
        kept = [_cells(flag, word.strip(), raw, file.path) for word in wanted.split(",")]
        blank(~np.any(kept, axis=0), f"{flag.name} other than {wanted}")
    unused = set(options.invalid)
    settled = {flag.name for flag, _ in field.conditions}
    for flag in _quality_flags(file, field):
        meanings = meanings_of(flag.attrs)
        invalid = [meaning for meaning in meanings if _named(meaning, options.invalid)]
        bad = [m for m in meanings if m.is_bad and not _named(m, options.valid)]
        if flag.name in settled or "all" in options.valid or "gapfield_format" in file.attrs:
            bad = []
        raw = read(flag) if invalid or bad else np.array([])
        for meaning in invalid:
            blank(meaning.cells(raw), f"{flag.name} {meaning.word}")
            unused -= {word for word in unused if _named(meaning, (word,))}
        observed = np.isfinite(values) if bad else None
        if bad := [meaning for meaning in bad if (meaning.cells(raw) & observed).any()]:
            count, words = int((any_of(bad, raw) & observed).sum()), [m.word for m in bad]
            told = flag.name in report.cells.get("flagged but kept", ())  # of an earlier file
            report.count("flagged but kept", flag.name, count)
            if not told:
                report.warn(
                    f"{file.path}: {flag.name} calls {counted(count, 'value')} {listed(words)}; "
                    f"they are kept, unless you give --invalid {' --invalid '.join(words)}"
                )
    if unused:
        raise InputError(
            f"{file.path}: no flag of {field.target.name} means {listed(sorted(unused))}; "
            "give --invalid a word of flag_meanings, or --where FLAG=VALUE"
        )


def _quality_flags(file: File, field: Field) -> list[Variable]:
    """Those that the variable links, and those of quality that belong to no other."""
    linked = field.target.links("ancillary_variables")
    taken = {name for other in file.variables for name in other.links("ancillary_variables")}
    others = [
        v.name for v in field.beside if "flag_meanings" not in v.attrs and v.dims != (v.name,)
    ]

    def is_for_all(flag: Variable) -> bool:
        own = flag.name.startswith(f"{field.target.name}_")
        foreign = flag.name in taken or any(flag.name.startswith(f"{name}_") for name in others)
        return bool(_QUALITY.search(key(flag.name))) and (own or not foreign)

    flags = [v for v in field.around if v.is_numeric and v.dims and "flag_meanings" in v.attrs]
    return [flag for flag in flags if flag.name in linked or is_for_all(flag)]


def _named(meaning: Meaning, words: tuple[str, ...]) -> bool:
    return any(key(word) == key(meaning.word) or word == str(meaning.value) for word in words)


def _cells(flag: Variable, word: str, raw: NDArray[Any], path: Path) -> Bools:
    meanings = meanings_of(flag.attrs)
    if named := [meaning for meaning in meanings if key(meaning.word) == key(word)]:
        return any_of(named, raw)
    try:
        return np.isclose(raw, float(word), 1e-6, 0)
    except ValueError:
        offer = listed([meaning.word for meaning in meanings], 30) or "its numbers"
        raise InputError(f"{path}: no {flag.name} is {word}; give --where one of {offer}") from None


def with_own_mask(
    data: xr.DataArray, path: Path, field: Field, options: ReadOptions, report: Report
) -> xr.DataArray:
    """With the variable that `--mask` names, or else the first that tells surfaces apart."""
    if options.mask == "none" or (options.mask and os.path.isfile(options.mask)):
        return data
    image = {dim: field.target.sizes[dim] for dim in field.dims[-2:]}
    fitting = [v for v in field.beside if v.is_numeric and image.items() <= v.sizes.items()]
    if options.mask:
        masks = [v for v in fitting if options.mask in (v.name, v.path)]
    else:
        masks = [v for v in fitting if is_mask(v)]
        masks += [v for v in fitting if _tells_surfaces(v) and v not in masks]
    if options.mask and not masks:
        raise InputError(
            f"--mask {options.mask!r} is no file, nor a variable on the grid of {path}; check it"
        )
    for mask in masks:
        mask = mask.at({dim: 0 for dim in mask.dims if dim not in field.dims})
        classes, seen = _sampled(mask, data, field.dims)
        inside = inside_of(classes, mask.attrs, seen, insist=bool(options.mask))
        if inside is not None:
            return with_mask(data, inside, f"the variable {mask.name}", report)
        unexplained = not meanings_of(mask.attrs) and not is_of_gaps(mask.attrs)
        if unexplained and len(np.unique(classes)) > 1:
            report.warn(
                f"{path}: values lie on both sides of {mask.name}, so it is not used; "
                f"--mask {mask.name} fills only where it is non-zero"
            )
    return data


def _sampled(
    mask: Variable, data: xr.DataArray, dims: tuple[str, ...]
) -> tuple[NDArray[Any], xr.DataArray]:
    """A few of the mask's layers and the data's; or, if the mask never changes, one and all."""
    count = mask.sizes.get(dims[0], 1) if len(dims) == 3 else 1
    rows = evenly(count, MASK_LAYERS)
    layers = [mask.at(dict.fromkeys(dims[:-2], int(row))) for row in rows]
    classes = np.array([layer.spread(layer.values(), dims[-2:]) for layer in layers])
    if all(np.array_equal(classes[0], layer, equal_nan=True) for layer in classes[1:]):
        return classes[:1], data
    return classes, data[rows]


def _tells_surfaces(variable: Variable) -> bool:
    return any(meaning.is_surface for meaning in meanings_of(variable.attrs))
