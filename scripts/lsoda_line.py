"""Finite volumes on an even mesh, as a system for LSODA. Species alternate, so that the Jacobian is banded."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.linalg.blas import dgbmv

Array = NDArray[np.float64]
Rates = Callable[[Array, float], Array]


@dataclass
class System:
    rates: Rates
    start: Array
    #: Gives each species' values at every node, from the unknowns and the time.
    profiles: Callable[[Array, float], list[Array]] = lambda y, t: [y]
    #: The bands on each side of the Jacobian's diagonal.
    width: int = 1
    jacobian: Rates | None = None
    is_linear: bool = False
    #: The times at which a table has a corner.
    corners: list[float] | None = None


@dataclass
class End:
    """Holds `value`, or lets in `value - coefficient * u`. The value is a number or a function of t."""

    value: float | Callable[[float], float] = 0.0
    coefficient: float = 0.0
    is_held: bool = False

    def at(self, t: float) -> float:
        return self.value(t) if callable(self.value) else self.value


def held(value: float | Callable[[float], float] = 0.0) -> End:
    return End(value, is_held=True)


def middles(x: Array) -> Array:
    return (x[1:] + x[:-1]) / 2


def to_nodes(before: Array, after: Array) -> Array:
    """Sums what each element gives to the node before it and to the node after it."""
    return np.r_[before, 0] + np.r_[0, after]


class Transport:
    """One species' linear terms on its free nodes: u' = matrix u, with the ends' values weighted by `gains`."""

    def __init__(self, x: Array, initial, diffusion=1.0, capacity=1.0, advection=0.0, decay=0.0, ends=(held(), held())):
        spacing, ones = (x[-1] - x[0]) / (len(x) - 1), np.ones(len(x) - 1)
        half = capacity * spacing / 2 * ones
        mass = to_nodes(half, half)
        from_after, from_before = (diffusion / spacing - advection / 2) * ones, (diffusion / spacing + advection / 2) * ones
        loss = to_nodes(from_after, from_before)
        loss[[0, -1]] += [end.coefficient for end in ends]
        lower, upper = from_before / mass[1:], from_after / mass[:-1]
        self.ends, self.free = ends, slice(int(ends[0].is_held), len(x) - ends[1].is_held)
        self.matrix = sp.diags([lower, -loss / mass - decay, upper], [-1, 0, 1], format="csr")[self.free, self.free]
        self.gains = [lower[0] if ends[0].is_held else 1 / mass[0], upper[-1] if ends[1].is_held else 1 / mass[-1]]
        self.start = (initial + 0 * x)[self.free]

    def profile(self, u: Array, t: float) -> Array:
        left, right = ([end.at(t)] * end.is_held for end in self.ends)
        return np.r_[left, u, right]


def banded_product(bands: Array, constant: Array) -> Callable[[Array], Array]:
    """y -> matrix y + constant. One stencil with mended ends is quicker than BLAS, where it will do."""
    width, size = len(bands) // 2, len(constant)
    stencil = bands[::-1, size // 2].copy()
    rows = np.c_[bands[2, :-2], bands[1, 1:-1], bands[0, 2:]]
    if width > 1 or (rows != stencil).any() or constant.any():
        columns = np.asfortranarray(bands)
        return lambda y: dgbmv(size, size, width, width, 1.0, columns, y, 1, 0, 1.0, constant)
    lower, diagonal, upper = stencil
    gaps = [(0, 0, bands[1, 0] - diagonal), (0, 1, bands[0, 1] - upper), (-1, -1, bands[1, -1] - diagonal), (-1, -2, bands[2, -2] - lower)]
    mends = [(row, column, float(gap)) for row, column, gap in gaps if gap]

    def product(y: Array) -> Array:
        out = np.correlate(y, stencil, "same")
        for row, column, gap in mends:
            out[row] += gap * y[column]
        return out

    return product


def system(species: list[Transport], add=None, add_slopes=None, coupling=None, width=None, corners=None) -> System:
    """
    `coupling` is the matrix of the linear reactions. `add(out, y, t)` adds the other terms to the rates, and
    `add_slopes(bands, y)` adds their derivatives to the Jacobian, if they depend on y.
    """
    count, nodes = len(species), len(species[0].start)
    width = width or count
    matrix = sum(sp.kron(one.matrix, np.diag(np.eye(count)[k])) for k, one in enumerate(species))
    if coupling:
        matrix = matrix + sp.kron(sp.eye(nodes), coupling)
    bands = np.array([np.r_[[0] * shift, matrix.diagonal(shift), [0] * -shift] for shift in range(width, -width - 1, -1)])
    constant, drives = np.zeros(count * nodes), []
    for k, one in enumerate(species):
        for row, gain, end in zip([k, k - count], one.gains, one.ends):
            if callable(end.value):
                drives.append((row, float(gain), end.value))
            else:
                constant[row] += gain * end.value
    product = banded_product(bands, constant)

    def rates(y: Array, t: float) -> Array:
        out = product(y)
        for row, gain, value in drives:
            out[row] += gain * value(t)
        if add:
            add(out, y, t)
        return out

    def jacobian(y: Array, t: float) -> Array:
        if not add_slopes:
            return bands
        whole = bands.copy()
        add_slopes(whole, y)
        return whole

    def profiles(y: Array, t: float) -> list[Array]:
        return [one.profile(y[k::count], t) for k, one in enumerate(species)]

    start = np.column_stack([one.start for one in species]).ravel()
    return System(rates, start, profiles, width, jacobian, not add_slopes, corners)
