"""The h5ad files that carry curves between stages and to the user."""

from pathlib import Path

import anndata

from sfl._errors import InputError
from sfl._files.atomic import atomic_path
from sfl._storing.file_names import CURVES, FORMAT_VERSION
from sfl._storing.h5ad import SLASH, write_h5ad


def write_curves(data: anndata.AnnData, path: str | Path) -> None:
    data.uns["sfl_format"] = FORMAT_VERSION
    with atomic_path(path) as scratch:
        write_h5ad(data, scratch)


def read_curves(path: str | Path) -> anndata.AnnData:
    try:
        data = anndata.read_h5ad(path)
        version = data.uns["sfl_format"]
    except Exception as error:  # HDF5 and anndata raise many kinds for a damaged file.
        raise InputError(
            f"{path}: this h5ad file is damaged ({error}). Delete it and run again to rebuild it."
        ) from error
    if version > FORMAT_VERSION:
        raise InputError(f"{path}: written by a newer sfl (format {version}). Upgrade sfl.")
    data.obs.columns = [name.replace(SLASH, "/") for name in data.obs.columns]
    for key in ("warnings", "notes"):  # Lists come back as arrays.
        data.uns[key] = list(data.uns[key])
    if version < FORMAT_VERSION:
        from sfl._storing import migrate  # Slow to import, and rarely needed.

        if version == 1:
            migrate.migrate_version_1(data)
        if version <= 2:
            migrate.migrate_version_2(data)
        if version <= 3:
            migrate.migrate_version_3(data)
        migrate.migrate_version_4(data)
    return data


def read_results(given: anndata.AnnData | str | Path) -> anndata.AnnData:
    """What an analysis returned, or the curves.h5ad in the folder that it wrote."""
    if isinstance(given, anndata.AnnData):
        if "preparation" not in given.uns:
            raise InputError("This AnnData holds no results. Give what `sfl.scan` returned.")
        return given
    path = Path(given)
    files = (path, path / CURVES, path / "scan" / CURVES)
    if not (file := next((each for each in files if each.is_file()), None)):
        raise InputError(f"{path}: holds no {CURVES}. Give the folder that `sfl scan` wrote.")
    return read_curves(file)
