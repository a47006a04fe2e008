"""Right answers from outside the package.

"Mathar" is R. J. Mathar, "2-regular Digraphs of the Lovelock Lagrangian".
"""

# OEIS A006372, from order 0.
DIGRAPHS = [
    1, 1, 3, 8, 25, 85, 397, 2183, 15129, 122585, 1135299, 11738459, 133674712, 1659359578,
    22285320772, 321824704706, 4971924869600, 81814681654328, 1428503690647813,
    26376228941574817, 513480860011582600,
]  # fmt: skip
# OEIS A000681, from order 0.
LABELED = [1, 1, 3, 21, 282, 6210, 202410, 9135630, 545007960, 41514583320, 3930730108200]
# Mathar to order 9; beyond, the inverse Euler transform of A006372. From order 1.
CONNECTED = [1, 2, 5, 14, 50, 265, 1601, 11984, 101884, 973934, 10293175, 119123175]

# (loops, multiarcs): the first order and the counts. OEIS A005641, A307180, A219889.
FILTERED = {
    (True, False): (2, [1, 3, 8, 27, 131, 711, 5055, 41607]),
    (False, True): (2, [1, 2, 6, 15, 68, 310, 2096, 16554]),
    (False, False): (3, [1, 2, 5, 23, 92, 624, 5021]),
}

# Mathar's tables, by the number of nodes.
UNLABELED_BY_COMPONENTS = {
    1: [1],
    2: [2, 1],
    3: [5, 2, 1],
    4: [14, 8, 2, 1],
    5: [50, 24, 8, 2, 1],
    6: [265, 93, 28, 8, 2, 1],
    7: [1601, 435, 108, 28, 8, 2, 1],
    8: [11984, 2486, 507, 113, 28, 8, 2, 1],
    9: [101884, 17211, 2811, 527, 113, 28, 8, 2, 1],
}
LABELED_BY_COMPONENTS = {
    1: [1],
    2: [2, 1],
    3: [14, 6, 1],
    4: [201, 68, 12, 1],
    5: [4704, 1285, 200, 20, 1],
    6: [160890, 36214, 4815, 460, 30, 1],
    7: [7538040, 1422288, 160594, 13755, 910, 42, 1],
}
ROOTED = {  # to six roots
    1: [1, 1],
    2: [3, 3, 3],
    3: [8, 13, 13, 8],
    4: [25, 58, 88, 58, 25],
    5: [85, 310, 588, 588, 310, 85],
    6: [397, 1909, 4626, 6035, 4626, 1909, 397],
    7: [2183, 13843, 40417, 66471, 66471, 40417, 13843],
    8: [15129, 114821, 395324, 782257, 975715, 782257, 395324],
}
# (cuts, nodes): connected unlabeled, connected labeled, all labeled. Mathar prints 0 for the 12
# at (2, 4), which are the 4!/2 labellings of two bare arcs.
CUTS = {
    (1, 2): (1, 2, 2),
    (1, 3): (1, 6, 12),
    (1, 4): (3, 72, 132),
    (1, 5): (12, 1440, 2400),
    (1, 6): (61, 43200, 66060),
    (1, 7): (365, 1806840, 2572920),
    (2, 4): (0, 0, 12),
    (2, 5): (1, 30, 210),
    (2, 6): (4, 1260, 5220),
    (2, 7): (21, 60480, 180810),
}

# OEIS A006373, from order 0.
TENSOR_TERMS = [1, 2, 7, 26, 115, 596]
# The digraphs up to the converse of each component, from order 0.
DENSITY_TERMS_WITH_PAIR_SYMMETRY = [1, 1, 3, 8, 25, 82, 341, 1615]
# From the full sum over the 8! permutations.
QUARTIC_MAGNITUDES = [1, 3, 6, 6, 8, 24, 24, 32, 48, 48, 48, 64] + [96] * 7 + [192] * 4 + [384] * 2

# From degree 1. The connected counts of xAct's Invar, with their products.
SCALARS_UP_TO_SYMMETRIES = [1, 4, 13, 57, 288, 2070]
# Fulling, King, Wybourne and Cummins, "Normal forms for tensor polynomials. I".
INDEPENDENT_SCALARS = [1, 3, 8, 26, 90, 409, 2246]
# The Molien-Weyl integral over O(D).
SCALARS_BY_DIMENSION = {
    2: [1, 1, 1, 1, 1, 1, 1],
    3: [1, 2, 3, 4, 5, 7, 8],
    4: [1, 3, 6, 13, 24, 50, 88],
    6: [1, 3, 8, 24, 75, 283],
    8: [1, 3, 8, 26, 88],
}

# By the weights 2, 4, 6, ...: computed from the characters of the symmetric and orthogonal groups.
# The scalars agree with the table of xAct's Invar to weight 10, in general and in four dimensions.
BY_WEIGHT = [
    ({}, [1, 4, 17, 92, 668, 6721]),
    ({"by_parts": True}, [1, 3, 10, 43, 254, 2226]),
    ({"by_parts": True, "on": "ricci-flat"}, [0, 1, 2, 7, 29, 203]),
    ({"rank": 2}, [2, 10, 69, 640, 7630]),
    ({"dim": 4}, [1, 4, 15, 68, 375, 2458]),
    ({"dim": 4, "odd": True}, [0, 1, 6, 35, 262, 2030]),
    ({"dim": 4, "by_parts": True, "on": "ricci-flat"}, [0, 1, 1, 2, 4, 11]),
    ({"fields": ["phi"]}, [3, 16, 93, 657, 5755]),
    ({"fields": ["phi"], "by_parts": True}, [2, 9, 44, 268, 2084]),
]
