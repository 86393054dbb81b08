"""The detection of a target, with codes from NumPy and the logistic regression of scikit-learn."""

import functools
import multiprocessing.pool

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn.linear_model import LogisticRegression

from peers import TEST_TRIALS, fly, linear

TARGETS, TRAINING, BATCH = 16, 2000, 250


def paper_codes(c: linear.Floats) -> NDArray[np.bool_]:
    e = c @ linear.matrix_of(fly.LIGANDS, 32)
    return e > np.float32(linear.ALPHA) * e.mean(axis=1, keepdims=True)


def accuracy_for(workload: str, target: int) -> float:
    rng, answers = np.random.Generator(np.random.SFC64(target)), np.arange(BATCH) % 2 == 1

    def batch() -> NDArray[np.bool_]:
        present = fly.presences(rng, BATCH)
        present[:, target] = answers
        return (fly.codes if workload == "fly" else paper_codes)(fly.concentrations(rng, present))

    codes = np.concatenate([batch() for _ in range(TRAINING // BATCH)])
    if workload == "fly":  # one cell in twenty is active
        rows, cells = np.divmod(np.flatnonzero(codes), fly.CELLS)
        inputs = sparse.csr_matrix((np.ones(len(rows)), (rows, cells)), codes.shape)
    else:
        inputs = codes.astype(np.float64)
    readout = LogisticRegression(C=1, max_iter=1000).fit(inputs, np.resize(answers, TRAINING))
    w, b = readout.coef_[0].astype(np.float32), readout.intercept_[0]
    tests = range(TEST_TRIALS // TARGETS // BATCH)
    return float(np.mean([(batch().astype(np.float32) @ w + b > 0) == answers for _ in tests]))


@functools.cache
def processes(count: int) -> multiprocessing.pool.Pool:
    return multiprocessing.get_context("spawn").Pool(count)


def accuracy(workload: str, threads: int) -> tuple[int, float]:
    """Spreads the targets over processes, which stay alive between runs."""
    each = processes(threads).map(functools.partial(accuracy_for, workload), range(TARGETS), 1)
    return TEST_TRIALS, float(np.mean(each))
