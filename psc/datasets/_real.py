"""Data for the case studies, downloaded once into the cache ``PSC_DATA_DIR``."""

from __future__ import annotations

import numpy as np
from scipy.io import loadmat

from psc._kernels.products import Array
from psc.datasets._cache import fetch

_WIFI_SITES = ("UJI1", "TUT1")  # in the registry's order
_NOT_HEARD = 100
_SILICON_LATTICE = 2.6988 * np.array([[-1, 0, 1], [0, 1, 1], [-1, 1, 0]])  # in neither file


def fetch_connectomes() -> tuple[Array, Array]:
    """Structural connectomes ``(24, 83, 83)``, three scans of eight people, and whose each is.

    From Muldoon et al., PLoS Computational Biology 12(9):e1005076, 2016.
    """
    matrices = [loadmat(path)["connectivity_density_matrix"] for path in fetch("connectomes")]
    return np.array(matrices, float), np.repeat(np.arange(1, 9), 3)


def fetch_weizmann(*, aligned: bool = False) -> dict[str, Array]:
    """93 silhouette videos ``(T, height, width)`` of 0 and 1, under names ``actor_action``.

    The originals are 144 x 180. The `aligned` ones are cropped to follow the actor, and differ in
    size. From Gorelick et al., IEEE TPAMI 29(12), 2007.
    """
    key = "aligned_masks" if aligned else "original_masks"
    masks = loadmat(fetch("weizmann")[0], variable_names=[key], simplify_cells=True)[key]
    return {name: np.moveaxis(video, 2, 0) for name, video in masks.items()}


def fetch_head_direction() -> dict[str, Array]:
    """Spike counts ``(T, 19)`` of a mouse's head-direction cells, in bins of 10 ms.

    The keys are ``"awake"``, ``"rem"`` and ``"slow_wave"`` (two kinds of sleep), and ``"angle"``,
    the head's measured direction in each awake bin, in radians. From Peyrache et al., Nature
    Neuroscience 18:569-575, 2015.
    """
    file = loadmat(fetch("head_direction")[0])
    states = {"awake": "Qrun", "rem": "Qrem", "slow_wave": "Qsws"}
    return {state: file[key] for state, key in states.items()} | {"angle": file["angRun"][:, 1]}


def fetch_papers_walk() -> dict[str, Array]:
    """The simulated walk and neurons of Lee et al., arXiv:2309.10775 (MIT licence). Needs h5py.

    ``"walk"`` is 13,000 positions, and ``"favourites"`` the 100 neurons' preferred ones, in turns.
    A neuron at distance d responds max(1 - slope d, 0), for its entry of ``"slopes"``.
    """
    try:
        import h5py
    except ImportError as error:
        raise ImportError("fetch_papers_walk needs h5py: pip install h5py") from error
    walk, neurons = fetch("papers_walk")
    with h5py.File(walk, "r") as first, h5py.File(neurons, "r") as second:
        favourites, slopes = second["neurons"][:]
        return {"walk": first["path"][:], "favourites": favourites, "slopes": -slopes}


def fetch_wifi(site: str = "UJI1") -> dict[str, Array]:
    """Measured Wi-Fi scans, and where each was taken, in the surveyors' own training and test sets.

    ``"train"`` and ``"test"`` are ``(scans, access points)`` strengths in dBm, as float32, with
    ``-inf`` for not heard. ``"train_place"`` is ``(scans, 3)``: x, y and height, in the metres of
    the survey's map. ``"train_floor"`` and ``"train_building"`` are integers. The same three
    follow ``"test_"``.

    ``"UJI1"`` is three buildings in Castellón, with 19,861 and 1,111 scans of 520 access points,
    from Torres-Sospedra et al., UJIIndoorLoc, IPIN 2014, 261-270. ``"TUT1"`` is one building in
    Tampere, with 1,476 and 490 scans of 309, from Shrestha, Talvitie and Lohan, ICL-GNSS 2013.
    Both files are those of the repository darwinquezada/SURIMI (CC BY 4.0).
    """
    if site not in _WIFI_SITES:
        raise ValueError(f"site must be 'UJI1' or 'TUT1', not {site!r}.")
    file = loadmat(fetch("wifi")[_WIFI_SITES.index(site)], simplify_cells=True)["database"]
    survey = {}
    for part, prefix in [("train", "training"), ("test", "test")]:
        labels = file[f"{prefix}Labels"]
        # In MATLAB's order, by columns, every fit would have to copy the scans.
        strengths = file[f"{prefix}Macs"].astype(np.float32, order="C")
        strengths[strengths == _NOT_HEARD] = -np.inf
        survey[part] = strengths
        survey[f"{part}_place"] = labels[:, :3].astype(float)
        survey[f"{part}_floor"], survey[f"{part}_building"] = labels[:, 3:].T.astype(int)
    return survey


def fetch_silicon() -> dict[str, Array]:
    """Silicon's Hamiltonian in eight orbitals: computed from first principles, and not measured.

    ``"cells"`` is ``(93, 3)`` integers R, and ``"hoppings"`` the ``(93, 8, 8)`` complex H(R), in
    eV, such that H(q) is the sum of exp(2 pi i q.R) H(R). Entry (a, b) joins orbital a of cell 0 to
    orbital b of cell R, and is already divided by the cell's multiplicity. In ångströms,
    ``"sites"`` ``(8, 3)`` and ``"atoms"`` ``(2, 3)`` are places in cell 0, and cell R is
    shifted by ``R @ lattice``, for the ``(3, 3)`` ``"lattice"``.

    Written by Wannier90, and taken from the test samples of Z2PackDev/TBmodels (Apache 2.0).
    """
    hamiltonian, centres = fetch("silicon")
    numbers = np.array(hamiltonian.read_text("utf-8").partition("\n")[2].split(), float)
    size, count = numbers[:2].astype(int)
    multiplicities, rows = numbers[2 : 2 + count], numbers[2 + count :].reshape(count, -1, 7)
    hoppings = np.zeros((count, size, size), complex)
    a, b = rows[:, :, 3].astype(int) - 1, rows[:, :, 4].astype(int) - 1
    hoppings[np.arange(count)[:, None], a, b] = rows[:, :, 5] + 1j * rows[:, :, 6]
    places = np.loadtxt(centres, skiprows=2, usecols=(1, 2, 3), encoding="utf-8")
    return {
        "cells": rows[:, 0, :3].astype(int),
        "hoppings": hoppings / multiplicities[:, None, None],
        "lattice": _SILICON_LATTICE.copy(),
        "sites": places[:size],
        "atoms": places[size:],
    }
