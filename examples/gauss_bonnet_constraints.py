"""The ADM action of Gauss-Bonnet gravity, and the two constraints on its initial data."""

from lovelock import Field, boundary, density, foliate, nabla, simplify, tensor, vary

action = foliate(density(2), action=True)
print("action:", action)

hamiltonian = foliate(2 * tensor(2), along="a b")
print("Hamiltonian constraint:", hamiltonian)

momentum = foliate(tensor(2), along="a")
print("momentum constraint:", momentum)

# The momentum conjugate to the slice's metric is the junction tensor, and it is conserved.
conjugate = boundary(2, normal="timelike", junction=True)
print("it is a divergence:", simplify(momentum + nabla("-a", conjugate)) == 0)

# At fixed velocity of the metric, K goes as 1/N. So the lapse gives the Hamiltonian one.
K, N = Field("K", 2, "symmetric"), Field("N")
by_lapse = vary(action, N) - vary(action, K) * K("-a", "-b") / N
print("it comes from the lapse:", simplify(by_lapse - hamiltonian) == 0)
