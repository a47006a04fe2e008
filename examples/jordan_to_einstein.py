"""Take Brans-Dicke theory from the Jordan frame to the Einstein frame, in any dimension."""

from lovelock import Field, exp, replace, rescale, simplify

jordan = r"\phi R - \frac{\omega}{\phi} (\nabla\phi)^2 - V(\phi)"
einstein = simplify(rescale(jordan, r"-\frac{\ln\phi}{D - 2}", action=True), by_parts=True)
print(einstein)

# With φ = e^χ the kinetic term has a constant factor, which is ω + 3/2 in four dimensions.
print(simplify(replace(einstein, Field("phi"), exp(Field("chi")))).subs("D", 4))
