"""Compactify Gauss-Bonnet's action on n flat directions, divide by n, and let n go to zero.

The limit is that of H. Lü and Y. Pang, "Horndeski Gravity as D → 4 Limit of Gauss-Bonnet",
arXiv:2003.11552 (2020).
"""

from lovelock import Field, compactify, density, parse, simplify

phi = Field("phi")
reduced = compactify(density(2), "n")

# The action is e^{nφ} times this. Its term without n is topological in four dimensions.
limit = reduced.coeff("n") + phi * reduced.coeff("n", 0)
print(simplify(limit, by_parts=True))

stated = parse(
    r"\phi Lovelock(2) + 4 G^{ab} \nabla_a\phi \nabla_b\phi"
    r" - 4 (\nabla\phi)^2 \Box\phi + 2 (\nabla\phi)^4"
)
print("Lü and Pang's:", simplify(limit - stated, by_parts=True) == 0)
