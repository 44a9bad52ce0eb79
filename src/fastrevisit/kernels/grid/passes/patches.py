"""Patches: a lobe, or a part of its longitudes, as two polynomials that a vectorised loop can sum.

Their variable is the *patch coordinate* u, from -1 at the west end to 1 at the east. One gives the
middle time m(u) of the access, and the other the square s(u) of half its length, so that entry and
exit are m ∓ √s. The square is smooth at a tip, where the curves themselves are vertical. See "The
grid method" in kernels/README.md.
"""

from math import pi

import numpy as np

from ...geometry.numerics import clamp
from ...runtime.compiler import inline, kernel
from ...runtime.primitives import as_float32, unsigned
from ...runtime.types import Matrix, Vector
from ...template.lobes import Lobe, Node, Template, find_segment, time_at

TERMS = 8  # of each polynomial

# A patch is a row of numbers, so that two of them can be blended. These are its fields.
WEST = 0  # rad, as the template counts longitudes
EAST = 1
EARLIEST = 2  # s, as the template counts times; these two bound those of its whole lobe
LATEST = 3
LOBE_INDEX = 4  # FITTED, or else the lobe whose curves must be read in place of polynomials
MIDDLE_TIME = 5  # s; the terms of m(u), from the constant up
HALF_LENGTH_SQUARED = MIDDLE_TIME + TERMS  # s²; those of s(u)
PATCH_FIELDS = HALF_LENGTH_SQUARED + TERMS

FITTED = -1.0  # in LOBE_INDEX: the polynomials hold

LOBE_PARTS = 16  # a patch covers a whole number of so many equal parts of its lobe
FIT_MARGIN = 2.0  # s by which a fitted patch's EARLIEST and LATEST are widened
MAX_STEEPNESS = 4.0  # the most by which the tolerance of a fit is loosened near a tip

# Chebyshev-Lobatto points. They include the ends, so neighbouring patches meet exactly.
FIT_POINTS = -np.cos(np.linspace(0, pi, TERMS))
VALUES_TO_TERMS = np.linalg.inv(np.vander(FIT_POINTS, increasing=True))

Polynomial = tuple[float, float, float, float, float, float, float, float]


@inline
def polynomial_at(patch: Vector[float], first_field: int) -> Polynomial:
    """Return one of a patch's polynomials as a tuple, which a loop can keep in registers."""
    terms = patch[first_field:]
    return terms[0], terms[1], terms[2], terms[3], terms[4], terms[5], terms[6], terms[7]


@inline
def in_single_precision(terms: Polynomial, constant: float) -> Polynomial:
    """Return a polynomial in single precision, with `constant` in place of its constant term."""
    return (
        as_float32(constant),
        as_float32(terms[1]),
        as_float32(terms[2]),
        as_float32(terms[3]),
        as_float32(terms[4]),
        as_float32(terms[5]),
        as_float32(terms[6]),
        as_float32(terms[7]),
    )


@inline
def _evaluate(terms: Polynomial, u: float) -> float:
    """Return a polynomial's value at u, by Horner's rule on its even and its odd terms."""
    square = u * u
    even = terms[0] + square * (terms[2] + square * (terms[4] + square * terms[6]))
    odd = terms[1] + square * (terms[3] + square * (terms[5] + square * terms[7]))
    return even + u * odd


@inline
def access_from_polynomials(
    middle_terms: Polynomial, square_terms: Polynomial, u: float
) -> tuple[float, float]:
    """Return the entry and exit (s) at a patch coordinate, in the precision of the arguments."""
    middle = _evaluate(middle_terms, u)
    half_length = np.sqrt(max(_evaluate(square_terms, u), as_float32(0.0)))
    return middle - half_length, middle + half_length


@kernel
def access_in_patch(patch: Vector[float], u: float) -> tuple[float, float]:
    """Return a fitted patch's entry and exit (s) at a patch coordinate."""
    middle_terms = polynomial_at(patch, MIDDLE_TIME)
    square_terms = polynomial_at(patch, HALF_LENGTH_SQUARED)
    return access_from_polynomials(middle_terms, square_terms, u)


@inline
def patch_coordinate(patch: Vector[float], longitude: float) -> float:
    """Return u at one of the template's longitudes (rad), or at the patch's nearer end."""
    u = (2 * longitude - patch[WEST] - patch[EAST]) / (patch[EAST] - patch[WEST])
    return clamp(u, -1.0, 1.0)


@inline
def times_in_window(patch: Vector[float], delay: float, window: float) -> tuple[float, float]:
    """Return a delayed patch's earliest and latest times, cut to the window. All are in seconds."""
    earliest = clamp(patch[EARLIEST] + delay, 0.0, window)
    latest = clamp(patch[LATEST] + delay, 0.0, window)
    return earliest, latest


@kernel
def _fit(nodes: Vector[Node], lobe: Lobe, patch: Vector[float], tolerance: float) -> bool:
    """Write the polynomials that interpolate a lobe between the patch's WEST and EAST.

    Return whether they pass within `tolerance` (s) of the nodes of both its curves.
    """
    for field in range(MIDDLE_TIME, PATCH_FIELDS):
        patch[field] = 0.0
    longest_access = 0.0
    for point in range(TERMS):
        longitude = patch[WEST] + 0.5 * (FIT_POINTS[point] + 1) * (patch[EAST] - patch[WEST])
        entry = time_at(nodes, lobe.entry, lobe.entry_end, longitude)
        exit = time_at(nodes, lobe.exit, lobe.exit_end, longitude)
        middle = 0.5 * (entry + exit) - lobe.first_entry
        half_length = 0.5 * (exit - entry)
        longest_access = max(longest_access, exit - entry)
        for term in range(TERMS):
            weight = VALUES_TO_TERMS[term, point]
            patch[MIDDLE_TIME + term] += weight * middle
            patch[HALF_LENGTH_SQUARED + term] += weight * half_length * half_length
    patch[MIDDLE_TIME] += lobe.first_entry

    for is_exit_curve in (False, True):
        if is_exit_curve:
            first_node, end_node = lobe.exit, lobe.exit_end
        else:
            first_node, end_node = lobe.entry, lobe.entry_end
        index = unsigned(find_segment(nodes, first_node, end_node, patch[WEST]) + 1)
        while nodes[index].x < patch[EAST]:
            entry, exit = access_in_patch(patch, patch_coordinate(patch, nodes[index].x))
            if is_exit_curve:
                error = exit - nodes[index].time
            else:
                error = entry - nodes[index].time
            # Towards a tip the curves steepen, so the same distance from them is more time.
            steepness = clamp(longest_access / (exit - entry + 1e-9), 1.0, MAX_STEEPNESS)
            if abs(error) > tolerance * steepness:
                return False
            index += unsigned(1)
    return True


@kernel
def lay_patches(
    template: Template, patches: Matrix[float], tolerance: float, min_width: float
) -> tuple[int, bool]:
    """Cover a template's lobes with patches. Return their count, and whether the buffers sufficed.

    A patch that does not fit to `tolerance` (s) is halved, unless that would leave it no wider than
    `min_width` (rad). It is then left to be read from the curves, as all are at a tolerance of 0.
    """
    usage = template.usage[0]
    # A fit would leave slivers where a cut meets the window's edge or another cut.
    tries_to_fit = tolerance > 0 and not usage.has_cut
    patch_count = 0
    for lobe_index in range(usage.lobes):
        lobe = template.lobes[lobe_index]
        part_width = (lobe.east - lobe.west) / LOBE_PARTS
        parts_done = 0
        parts = LOBE_PARTS  # that the next patch is to cover
        while parts_done < LOBE_PARTS:
            if patch_count == len(patches):
                return patch_count, False
            patch = patches[patch_count]
            patch[WEST] = lobe.west + parts_done * part_width
            if parts_done + parts < LOBE_PARTS:
                patch[EAST] = lobe.west + (parts_done + parts) * part_width
            else:
                patch[EAST] = lobe.east

            if tries_to_fit and _fit(template.nodes, lobe, patch, tolerance):
                patch[LOBE_INDEX] = FITTED
                patch[EARLIEST] = lobe.first_entry - FIT_MARGIN
                patch[LATEST] = lobe.last_exit + FIT_MARGIN
            elif tries_to_fit and (parts >> 1) * part_width > min_width:
                parts >>= 1
                continue
            else:
                patch[LOBE_INDEX] = lobe_index
                patch[EARLIEST] = lobe.first_entry
                patch[LATEST] = lobe.last_exit
            patch_count += 1
            parts_done += parts
            # The largest power of two that divides it: the other half of what was last halved.
            parts = parts_done & -parts_done
    return patch_count, not usage.overflowed
