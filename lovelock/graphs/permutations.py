"""Cycles, signs and orbits of permutations that are given as lists of images."""

from collections.abc import Iterable, Iterator, Sequence

Points = tuple[int, ...]


def cycle_lengths(permutation: Sequence[int]) -> list[int]:
    """The length of each cycle."""
    seen = [False] * len(permutation)
    lengths = []
    for point in range(len(permutation)):
        length = 0
        while not seen[point]:
            seen[point] = True
            point = permutation[point]
            length += 1
        if length:
            lengths.append(length)
    return lengths


def sign(permutation: Sequence[int]) -> int:
    """+1 for an even permutation, -1 for an odd one."""
    return -1 if (len(permutation) - len(cycle_lengths(permutation))) % 2 else 1


def sorting_sign(values: Sequence[int]) -> int:
    """The sign of the permutation that sorts some numbers, and leaves equal ones in their order."""
    return sign(sorted(range(len(values)), key=values.__getitem__))


def inverse(permutation: Sequence[int]) -> list[int]:
    """The inverse permutation."""
    result = [0] * len(permutation)
    for point, image in enumerate(permutation):
        result[image] = point
    return result


def orbit(points: Points, generators: Sequence[Sequence[int]]) -> list[Points]:
    """Every image of a tuple of points under the group that the generators span."""
    found, seen = [points], {points}
    for current in found:
        for generator in generators:
            image = tuple([generator[point] for point in current])
            if image not in seen:
                seen.add(image)
                found.append(image)
    return found


def orbits(tuples: Iterable[Points], generators: Sequence[Sequence[int]]) -> Iterator[list[Points]]:
    """Each orbit that meets ``tuples``, once, with the first tuple met at its front."""
    seen: set[Points] = set()
    for points in tuples:
        if points not in seen:
            found = orbit(points, generators)
            seen.update(found)
            yield found
