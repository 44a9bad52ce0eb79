"""A parallel loop of the user's own. It is cached, so that each test need not compile it."""

import numba


@numba.njit(parallel=True, cache=True)
def users_own(count):
    total = 0
    for number in numba.prange(count):
        total += number
    return total
