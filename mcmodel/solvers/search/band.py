"""A few subcarriers that stand in for the whole band."""

import numpy as np

from mcmodel.ndarrays import ComplexArray

# Subcarriers and paths beyond these add time, and hardly change the choice.
POOL = 400
STRONGEST_PATHS = 128


def representatives(gains: ComplexArray, count: int) -> ComplexArray:
    """Rows of `gains`, ordered so that any first few have nearly the whole band's second moments.

    This is kernel herding with the kernel |b^H b′|², which ignores a phase common to all paths, as capacity does.
    """
    if len(gains) == 1:
        return gains
    # A regular stride would alias the delays that are multiples of it.
    pool = np.unique((np.arange(POOL) * 0.6180339887 % 1 * len(gains)).astype(int))
    pool = pool if len(gains) > POOL else np.arange(len(gains))
    strongest = np.argsort(-np.abs(gains[0]), kind="stable")[:STRONGEST_PATHS]
    rows = gains[np.ix_(pool, strongest)]
    rows = rows / max(np.abs(rows).max(), 1e-300)
    kernel = np.abs(rows @ rows.conj().T) ** 2
    target, own, so_far = kernel.mean(axis=0), kernel.diagonal().copy(), np.zeros(len(pool))
    chosen = []
    for size in range(1, min(count, len(pool)) + 1):
        chosen.append(int(np.argmin(own + 2 * so_far - 2 * size * target)))
        so_far += kernel[chosen[-1]]
        own[chosen[-1]] = np.inf
    return gains[pool[chosen]]
