"""The paper's model, in sparse batches of NumPy and in a loop of Numba."""

import functools

import numba
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

# name: receptors, ligands, mean odor size, fresh matrix for each odor, odors a run
WORKLOADS = {
    "paper-fixed": (32, 256, 25.6, False, 200_000),
    "paper-ensemble": (32, 256, 25.6, True, 20_000),
    "human": (300, 100_000, 100, False, 15_000),
    "mouse": (1000, 100_000, 100, False, 6_000),
}
ALPHA, WIDTH = 1.4, np.sqrt(np.log(2))  # sigma/mu = 1; lambda = 1 throughout

Floats = NDArray[np.float32]


def lognormal(rng: np.random.Generator, shape: int | tuple[int, int], width: float) -> Floats:
    z = rng.standard_normal(shape, np.float32)
    z *= np.float32(width)
    return np.exp(z, out=z)


def active(e: Floats) -> int:
    return int(np.count_nonzero(e > np.float32(ALPHA) * e.mean(axis=1, keepdims=True)))


def numpy_batches(matrix: Floats, receptors: int, ligands: int, size: float, fresh: bool, odors: int) -> int:
    """Sparse batches. With a fixed matrix, ligands are drawn with replacement to save time."""
    rng, total, batch = np.random.Generator(np.random.SFC64(1)), 0, 1000
    for _ in range(odors // batch):
        ends = np.r_[0, np.cumsum(rng.binomial(ligands, size / ligands, batch))]
        c = lognormal(rng, ends[-1], WIDTH)
        columns = lognormal(rng, (len(c), receptors), 1) if fresh else matrix
        index = np.arange(len(c)) if fresh else rng.integers(ligands, size=len(c))
        total += active(sparse.csr_matrix((c, index, ends), (batch, len(columns))) @ columns)
    return total


@numba.njit(parallel=True, fastmath=True)
def numba_loop(matrix: Floats, receptors: int, ligands: int, size: float, fresh: bool, odors: int) -> int:
    """Skips absent ligands by geometric gaps, in single precision, on every thread."""
    gap, total = -1 / np.log1p(-size / ligands), 0
    for _block in numba.prange(odors // 100):
        e = np.empty(receptors, np.float32)
        for _ in range(100):
            e[:] = 0
            i = int(np.random.exponential(gap))
            while i < ligands:
                c = np.float32(np.random.lognormal(0, WIDTH))
                if fresh:
                    for n in range(receptors):
                        e[n] += c * np.exp(np.float32(np.random.standard_normal()))
                else:
                    column = matrix[i]
                    for n in range(receptors):
                        e[n] += c * column[n]
                i += 1 + int(np.random.exponential(gap))
            threshold = np.float32(ALPHA * e.sum() / receptors)
            for n in range(receptors):
                total += e[n] > threshold
    return total


@functools.cache
def matrix_of(ligands: int, receptors: int) -> Floats:
    return lognormal(np.random.default_rng(0), (ligands, receptors), 1)


def activity(workload: str, peer: str, threads: int) -> tuple[int, float]:
    receptors, ligands, size, fresh, odors = WORKLOADS[workload]
    numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
    count = numpy_batches if peer == "NumPy" else numba_loop
    return odors, count(
        matrix_of(ligands, receptors), receptors, ligands, size, fresh, odors
    ) / odors / receptors
