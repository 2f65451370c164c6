"""The model file: a NumPy .npz archive with a JSON header, and no pickle. See docs/api.md."""

import json
import os
import shutil
import uuid
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from psc._data.arrays import as_finite
from psc._data.labels import labels
from psc._kernels.products import Array, adjoint

FORMAT_VERSION = 2
NAMED, UNNAMED = "named", "other"  # what a model's `_index` says of its labels

_ARRAYS = ("alpha_", "alpha_pca_", "singular_values_", "support_", "mse_history_")
_SCALARS: dict[str, type] = {
    "mse_": float,
    "n_iter_": int,
    "converged_": bool,
    "_k": int,
    "_flat": bool,
    "_columns": list,
    "_index": str,
    "_table": bool,
    "_named": bool,
}
_BIT_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")

FilePath = str | os.PathLike[str]


def write(path: FilePath, kind: str, params: dict[str, Any], state: dict[str, Any]) -> None:
    """Write beside `path`, then rename, so that a failure leaves any older file as it was."""
    arrays = {name: state[name] for name in _ARRAYS}
    params = params | {"random_state": _describe_seed(params["random_state"])}
    header = {"class": kind, "params": params, "fitted": {name: state[name] for name in _SCALARS}}
    header["psc_version"] = state["_version"]
    if not isinstance(params["init"], str):
        if (rows := labels(params["init"], 0)).values:
            header["init_rows"] = {"data": rows.texts, "name": "label" if rows.named else None}
        arrays["init"] = as_finite(params.pop("init"), "init")
    text = json.dumps(header, default=lambda value: value.tolist())
    target = Path(path).resolve()
    if not target.parent.is_dir():
        raise FileNotFoundError(f"Cannot save to {path}: there is no folder {target.parent}.")
    if target.is_dir():
        raise IsADirectoryError(f"Cannot save to {path}: it is a folder. Add a file name.")
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        if target.exists() and not _is_replaceable(target):
            raise ValueError(
                f"Cannot save to {path}: it holds something other than a psc model, which would "
                "be lost. Choose another path, or delete that file first."
            )
        with partial.open("xb") as file:
            np.savez(file, format_version=FORMAT_VERSION, psc_header=text, **arrays)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, partial)
        partial.replace(target)
    except PermissionError as error:  # its own text would name the temporary file
        raise PermissionError(
            f"Cannot save to {path}: it is open in another program, or you may not write there. "
            "Close it, or choose another path."
        ) from error
    finally:
        partial.unlink(missing_ok=True)


def _is_replaceable(path: Path) -> bool:
    """Whether this is an empty file, or a model's file to which nothing has been added."""
    if not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            members = {name.removesuffix(".npy") for name in archive.namelist()}
    except zipfile.BadZipFile:
        return path.stat().st_size == 0
    return members - {"init"} == {"format_version", "psc_header", *_ARRAYS}


def read(path: FilePath) -> tuple[str, dict[str, Any], dict[str, Any]]:
    """The class name, the arguments and the fitted attributes of a saved model."""
    with Path(path).open("rb") as file:
        if not zipfile.is_zipfile(file):
            raise ValueError(f"{path} is truncated, or is not a psc model file.")
        file.seek(0)
        try:
            with np.load(file, allow_pickle=False) as archive:
                if "psc_header" not in archive or "format_version" not in archive:
                    problem = "is not a psc model file: it has no psc header."
                elif (version := int(archive["format_version"])) > FORMAT_VERSION:
                    problem = (
                        f"has format version {version}, from a newer psc; this one reads up to "
                        f"version {FORMAT_VERSION}. Upgrade psc."
                    )
                else:
                    return _unpack(archive)
        except Exception as error:  # zipfile, json and NumPy each have their own
            raise ValueError(f"{path} is a damaged psc model file: {error}") from error
    raise ValueError(f"{path} {problem}")


def up_to_date(state: dict[str, Any]) -> dict[str, Any]:
    """A model's attributes, from a file or a pickle of format 1 or later, as they are today."""
    state = {"trim": 0.0, "_version": None, "_index": UNNAMED} | state
    state.setdefault("_table", True)  # once, only tables had their labels kept
    if "_columns" in state and "_named" not in state:
        names = state["_columns"]
        if all(name.startswith("[\n") for name in names):  # an Arrow table's values, not names
            names = []
        state |= {"_columns": names, "_named": not all(name.isdigit() for name in names)}
    return state


def _unpack(archive: Any) -> tuple[str, dict[str, Any], dict[str, Any]]:
    header = json.loads(str(archive["psc_header"]))
    params = header["params"] | {"random_state": _restore_seed(header["params"]["random_state"])}
    if "init" in archive:
        params["init"] = archive["init"]
    if "init_rows" in header:
        with suppress(ImportError):  # psc does not need pandas, and the model must still open
            from pandas import DataFrame, Index

            params["init"] = DataFrame(params["init"], Index(**header["init_rows"]))
    state: dict[str, Any] = {name: archive[name] for name in _ARRAYS}
    fitted = up_to_date(header["fitted"])
    state |= {name: convert(fitted[name]) for name, convert in _SCALARS.items()}
    state["_version"] = header.get("psc_version")
    if not _is_frame(state["alpha_"]) or not 1 <= state["_k"] <= state["alpha_"].shape[1]:
        raise ValueError("alpha_ is not an orthonormal frame with at least k columns.")
    return header["class"], params, state


def _is_frame(alpha: Array) -> bool:
    tall = alpha.ndim == 2 and alpha.shape[0] >= alpha.shape[1]
    return tall and np.allclose(adjoint(alpha) @ alpha, np.eye(alpha.shape[1]))


def _describe_seed(seed: Any) -> Any:
    if isinstance(seed, np.random.Generator):
        return {"Generator": seed.bit_generator.state}
    if isinstance(seed, np.random.RandomState):
        return {"RandomState": seed.get_state(legacy=False)}
    return seed


def _restore_seed(seed: Any) -> Any:
    if not isinstance(seed, dict):
        return seed
    [(kind, state)] = seed.items()
    bits = {name: getattr(np.random, name) for name in _BIT_GENERATORS}[state["bit_generator"]]()
    if kind == "Generator":
        bits.state = state
        return np.random.Generator(bits)
    legacy = np.random.RandomState(bits)
    legacy.set_state(state)
    return legacy
