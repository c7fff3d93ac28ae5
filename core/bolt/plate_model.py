"""The clamped parts' compliance by axisymmetric finite elements.

The plates are elastic and stay in contact, and each bearing face carries an even pressure.
scikit-fem takes a moment to load, so import this module only when its answer is wanted.
"""

from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np
import skfem

from boltwright.core.bolt.plates import Stack
from boltwright.core.series import Floats

POISSON = 0.3


@lru_cache(maxsize=16)
def element_compliance(stack: Stack, fineness: int = 8) -> float:
    """Returns the plates' compliance in m/N: how far the bearing faces close up for a unit load.

    δ = fᵀ·u, where K·u = f, K is the stiffness matrix, and f is an even pressure that adds up to
    1 N. Doubling `fineness` about halves the elements' size. The model and its Poisson's ratio are
    this project's assumptions, and do not suit a soft gasket. The example is a plain sleeve, for
    which δ = L/(E·A), in µm/kN.

    >>> from boltwright.core.bolt.plates import Plate
    >>> sleeve = Stack((Plate(0.060, 205e9),), hole=0.022, bearing=0.030, outside=0.030)
    >>> round(element_compliance(sleeve) * 1e9, 3)
    0.896
    """
    # In units of the bearing radius and the stiffest plate, to keep the matrix well scaled.
    size, stiffest = stack.bearing / 2, max(plate.modulus for plate in stack.plates)
    inner, depth = stack.hole / 2 / size, stack.thickness / size
    bottoms = np.array(list(accumulate(plate.thickness / size for plate in stack.plates)))
    moduli = np.array([plate.modulus / stiffest for plate in stack.plates])
    # Beyond this, more plate carries nothing.
    outer = min(stack.outside / 2 / size, 1 + 3 * depth + 3)
    mesh = skfem.MeshTri.init_tensor(_radii(inner, outer, fineness), _depths(bottoms, fineness))
    element = skfem.ElementVector(skfem.ElementTriP2())
    basis = skfem.Basis(mesh, element, intorder=4)

    def energy(u: Any, v: Any, w: Any) -> Any:
        radius = w.x[0]
        modulus = moduli[np.minimum(np.searchsorted(bottoms, w.x[1]), len(moduli) - 1)]
        shear = modulus / (2 * (1 + POISSON))
        lame = 2 * shear * POISSON / (1 - 2 * POISSON)
        a, b = ((f.grad[0, 0], f.grad[1, 1], f[0] / radius) for f in (u, v))
        normal = lame * sum(a) * sum(b) + 2 * shear * sum(p * q for p, q in zip(a, b, strict=True))
        slide = shear * (u.grad[0, 1] + u.grad[1, 0]) * (v.grad[0, 1] + v.grad[1, 0])
        return (normal + slide) * 2 * np.pi * radius

    def pressure(v: Any, w: Any) -> Any:
        return -w.n[1] * v[1] * 2 * w.x[0] / (1 - inner**2)

    def at_bottom(x: Any) -> Any:
        return x[1] > depth * (1 - 1e-12)

    def on_a_bearing_face(x: Any) -> Any:
        return ((x[1] == 0) | (at_bottom(x) & (not stack.tapped))) & (x[0] < 1)

    faces = skfem.FacetBasis(mesh, element, facets=mesh.facets_satisfying(on_a_bearing_face))
    loads = skfem.LinearForm(pressure).assemble(faces)
    bottom = basis.get_dofs(at_bottom).all("u^2")
    # Between two faces the loads balance, and one point is held only to stop the stack drifting.
    held = bottom if stack.tapped else bottom[:1]
    moved = skfem.solve(*skfem.condense(skfem.BilinearForm(energy).assemble(basis), loads, D=held))
    return float(loads @ moved) / (stiffest * size)


def _radii(inner: float, outer: float, fineness: int) -> Floats:
    """Returns the nodes' radii, closest at the bearing's edge, where stress changes fastest."""
    under = 1 - (1 - inner) * np.linspace(1, 0, fineness // 2 + 1) ** 1.5
    if outer < 1 + 1e-6:
        return under
    return np.concatenate([under, 1 + (outer - 1) * np.linspace(0, 1, fineness + 3)[1:] ** 3])


def _depths(bottoms: Floats, fineness: int) -> Floats:
    """Returns the nodes' depths, closest at the two faces, and with one at each plate's end."""
    half = np.linspace(0, 1, fineness + 3) ** 3 / 2
    graded = np.concatenate([half, 1 - half[-2::-1]]) * bottoms[-1]
    apart = np.abs(graded[:, np.newaxis] - bottoms).min(axis=1) > 1e-6 * bottoms[-1]
    return np.sort(np.concatenate([graded[apart], bottoms]))
