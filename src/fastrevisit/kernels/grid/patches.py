"""Patches: a lobe, or a part of its longitudes, as two polynomials that a vectorised loop can evaluate.

With u from -1 at the west end to 1 at the east, one gives the middle of the access, and the other the square
of half its length. The square is smooth at a tip, where the curves themselves are vertical. A patch is a row
of numbers, so that two of them can be blended.
"""

from math import pi

import numpy as np

from ..geometry.numerics import clamp
from ..runtime.compiler import inline, kernel
from ..runtime.primitives import as_float32, unsigned
from ..runtime.types import Matrix, Vector
from ..template.lobes import Lobe, Node, Template, find_segment, time_at

TERMS = 8
WEST, EAST, EARLIEST, LATEST, LOBE_NUMBER, MIDDLE = range(6)
HALF_SQUARED, PATCH_FIELDS = MIDDLE + TERMS, MIDDLE + 2 * TERMS
FITTED = -1.0  # as a lobe's number; any other patch is read from that lobe's nodes
MOST_PARTS = 16
SLOP = 2.0  # seconds by which a fitted patch's bounds are widened

# Chebyshev-Lobatto points. They include the ends, so neighbouring patches meet exactly.
POINTS = -np.cos(np.linspace(0, pi, TERMS))
TO_COEFFICIENTS = np.linalg.inv(np.vander(POINTS, increasing=True))

Series = tuple[float, float, float, float, float, float, float, float]


@inline
def polynomial_at(patch: Vector[float], first: int) -> Series:
    terms = patch[first:]
    return terms[0], terms[1], terms[2], terms[3], terms[4], terms[5], terms[6], terms[7]


@inline
def in_single_precision(terms: Series, constant: float) -> Series:
    """In single precision, and with another constant term."""
    _, a, b, c, d, e, f, g = terms
    return (
        as_float32(constant),
        as_float32(a),
        as_float32(b),
        as_float32(c),
        as_float32(d),
        as_float32(e),
        as_float32(f),
        as_float32(g),
    )


@inline
def _sum(terms: Series, u: float) -> float:
    square = u * u
    even = terms[0] + square * (terms[2] + square * (terms[4] + square * terms[6]))
    return even + u * (terms[1] + square * (terms[3] + square * (terms[5] + square * terms[7])))


@inline
def access_from_polynomials(middles: Series, squares: Series, u: float) -> tuple[float, float]:
    middle, half = _sum(middles, u), np.sqrt(max(_sum(squares, u), as_float32(0.0)))
    return middle - half, middle + half


@kernel
def access_in_patch(patch: Vector[float], u: float) -> tuple[float, float]:
    return access_from_polynomials(
        polynomial_at(patch, MIDDLE), polynomial_at(patch, HALF_SQUARED), u
    )


@inline
def across(patch: Vector[float], x: float) -> float:
    return clamp((2 * x - patch[WEST] - patch[EAST]) / (patch[EAST] - patch[WEST]), -1.0, 1.0)


@kernel
def _fit(nodes: Vector[Node], lobe: Lobe, patch: Vector[float], tolerance: float) -> bool:
    """Interpolate the lobe between the patch's ends, and say whether that passes through its nodes."""
    for field in range(MIDDLE, PATCH_FIELDS):
        patch[field] = 0.0
    longest = 0.0
    for point in range(TERMS):
        x = patch[WEST] + 0.5 * (POINTS[point] + 1) * (patch[EAST] - patch[WEST])
        entry, exit = (
            time_at(nodes, lobe.entry, lobe.entry_end, x),
            time_at(nodes, lobe.exit, lobe.exit_end, x),
        )
        middle, half = 0.5 * (entry + exit) - lobe.first_entry, 0.5 * (exit - entry)
        longest = max(longest, exit - entry)
        for term in range(TERMS):
            patch[MIDDLE + term] += TO_COEFFICIENTS[term, point] * middle
            patch[HALF_SQUARED + term] += TO_COEFFICIENTS[term, point] * half * half
    patch[MIDDLE] += lobe.first_entry
    for side in range(2):
        first, end = (lobe.exit, lobe.exit_end) if side else (lobe.entry, lobe.entry_end)
        index = unsigned(find_segment(nodes, first, end, patch[WEST]) + 1)
        while nodes[index].x < patch[EAST]:
            entry, exit = access_in_patch(patch, across(patch, nodes[index].x))
            # Towards a tip the curves steepen, so the same distance from them is more time.
            steepness = clamp(longest / (exit - entry + 1e-9), 1.0, 4.0)
            if abs((exit if side else entry) - nodes[index].time) > tolerance * steepness:
                return False
            index += unsigned(1)
    return True


@kernel
def lay_patches(
    template: Template, patches: Matrix[float], tolerance: float, narrowest: float
) -> int:
    """Returns how many patches cover the lobes, or -1 for no room. With no tolerance, none is fitted.

    A part that does not fit is halved, unless that would make it under `narrowest` radians wide.
    """
    count, usage = 0, template.usage[0]
    fitting = (
        tolerance > 0 and not usage.has_cut
    )  # a fit would leave slivers where a cut meets something
    for number in range(usage.lobes):
        lobe, done, parts = template.lobes[number], 0, MOST_PARTS
        part_width = (lobe.east - lobe.west) / MOST_PARTS
        while done < MOST_PARTS:
            if count == len(patches):
                return -1
            patch = patches[count]
            patch[WEST] = lobe.west + done * part_width
            patch[EAST] = (
                lobe.west + (done + parts) * part_width if done + parts < MOST_PARTS else lobe.east
            )
            fits = fitting and _fit(template.nodes, lobe, patch, tolerance)
            if fitting and not fits and (parts >> 1) * part_width > narrowest:
                parts >>= 1
                continue
            patch[EARLIEST], patch[LATEST] = (
                lobe.first_entry - SLOP * fits,
                lobe.last_exit + SLOP * fits,
            )
            patch[LOBE_NUMBER] = FITTED if fits else number
            count, done = count + 1, done + parts
            parts = done & -done
    return -1 if usage.overflowed else count
