"""The fly's circuit: 50 receptors, divisive normalisation, and the top 100 of 2,000 cells."""

from concurrent.futures import ThreadPoolExecutor

import numba
import numpy as np
from numpy.typing import NDArray

from peers.linear import WIDTH, Floats, lognormal, matrix_of

RECEPTORS, LIGANDS, CELLS, CLAWS, WINNERS = 50, 256, 2000, 6, 100
PRESENCE, SUPPRESSION = 0.1, 0.03
ODORS, BATCH, BLOCK = 32_000, 200, 32  # in a run, a batch of NumPy, and a block of Numba
MATRIX = matrix_of(LIGANDS, RECEPTORS)
WIRING = (np.random.default_rng(1).random((RECEPTORS, CELLS)).argsort(axis=0) < CLAWS).astype(np.float32)


def concentrations(rng: np.random.Generator, present: NDArray[np.bool_]) -> Floats:
    c = np.zeros(present.shape, np.float32)
    c[present] = lognormal(rng, int(np.count_nonzero(present)), WIDTH)
    return c


def presences(rng: np.random.Generator, odors: int) -> NDArray[np.bool_]:
    return rng.random((odors, LIGANDS), np.float32) < PRESENCE


def codes(c: Floats) -> NDArray[np.bool_]:
    e = c @ MATRIX
    drive = e * np.sqrt(e)
    lateral = (np.float32(SUPPRESSION) * e.sum(axis=1, keepdims=True)) ** np.float32(1.5)
    cells = (drive / (drive + lateral)) @ WIRING
    return cells > np.partition(cells, -WINNERS - 1, axis=1)[:, -WINNERS - 1, None]


def with_numpy(threads: int) -> tuple[int, float]:
    def active(seed: int) -> int:
        rng = np.random.Generator(np.random.SFC64(seed))
        return int(np.count_nonzero(codes(concentrations(rng, presences(rng, BATCH)))))

    with ThreadPoolExecutor(threads) as pool:
        return ODORS, sum(pool.map(active, range(ODORS // BATCH))) / ODORS / CELLS


@numba.njit(fastmath=True, error_model="numpy")
def respond(matrix: Floats, r: Floats) -> None:
    """Draws an odor by geometric gaps, and writes its normalised responses."""
    gap = -1 / np.log1p(-PRESENCE)
    r[:] = 0
    i = int(np.random.exponential(gap))
    while i < LIGANDS:
        c, row = np.float32(np.random.lognormal(0, WIDTH)), matrix[i]
        for n in range(RECEPTORS):
            r[n] += c * row[n]
        i += 1 + int(np.random.exponential(gap))
    lateral = np.float32((SUPPRESSION * r.sum()) ** 1.5 + 1e-30)
    for n in range(RECEPTORS):
        drive = r[n] * np.sqrt(r[n])
        r[n] = drive / (drive + lateral)


@numba.njit(fastmath=True)
def count_above(cells: Floats, cut: np.float32) -> np.int32:
    count = np.int32(0)
    for m in range(CELLS):
        count = np.int32(count + (cells[m] > cut))
    return count


@numba.njit(fastmath=True)
def cut_of(cells: Floats) -> np.float32:
    """Bisects with counts, which are vectorised: several times as fast as Numba's np.partition."""
    low, high = np.float32(0), np.float32(CLAWS)
    for _ in range(24):
        cut = (low + high) * np.float32(0.5)
        count = count_above(cells, cut)
        if count == WINNERS:
            return cut
        low, high = (cut, high) if count > WINNERS else (low, cut)
    return high


@numba.njit(parallel=True, fastmath=True)
def numba_blocks(matrix: Floats, wiring: Floats) -> int:
    """Leaves the expansion to BLAS, which beats a loop over the claws."""
    total = 0
    for _block in numba.prange(ODORS // BLOCK):
        r = np.empty((BLOCK, RECEPTORS), np.float32)
        for j in range(BLOCK):
            respond(matrix, r[j])
        cells = np.dot(r, wiring)
        for j in range(BLOCK):
            total += int(count_above(cells[j], cut_of(cells[j])))
    return total


def with_numba(threads: int) -> tuple[int, float]:
    numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
    return ODORS, numba_blocks(MATRIX, WIRING) / ODORS / CELLS
