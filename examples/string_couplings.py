"""Count the independent couplings of the metric, the dilaton and H = dB in string theory.

They are the scalars that are left by parts, and modulo the field equations of the leading action,
which is what field redefinitions can remove. The counts 8, 60 and 872 are those of M. R. Garousi
and H. Razaghian, "Minimal independent couplings at order α'^2", arXiv:1905.10800 (2019), and of
M. R. Garousi, "Minimal gauge invariant couplings at order α'^3: NS-NS fields", arXiv:2006.09193
(2020).
"""

from lovelock import Field, basis, parse, redefine, vary

phi, H = Field("phi"), Field("H", 3, "closed")
leading = parse(r"e^{-2\phi} (R + 4 (\nabla\phi)^2 - \frac1{12} H^2)", fields=[phi, H])
equations = [vary(leading), vary(leading, phi), vary(leading, H)]

for derivatives in (4, 6, 8):
    # H counts as one derivative.
    counts = [
        len(basis(weight=derivatives - n, fields=[phi, *[H] * n], by_parts=True, on=equations))
        for n in range(0, derivatives + 1, 2)
    ]
    print(f"{derivatives} derivatives: {sum(counts)} = {' + '.join(map(str, counts))}")

# Gauss-Bonnet's density, in the couplings that are left, and the redefinition that takes it there.
reduced, (of_metric, of_dilaton, of_form) = redefine(r"e^{-2\phi} Lovelock(2)", equations)
print("exp(-2 phi) L_2 ->", reduced)
print("the dilaton changes by", -of_dilaton)
