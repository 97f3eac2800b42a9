"""QR pivoting (Drmac and Gugercin 2016; Manohar et al. 2018).

With Theta = Phi[S], the aim is a large det(Theta' Theta). Up to K sensors are the column pivots
of Phi': each is the row of Phi that the rows before it explain least.

Beyond K the papers pivot Phi Phi', which is N x N and has rank K, so that rounding error picks
the rest (`choose_literally`). `choose` pursues the stated aim instead. A further row phi
multiplies the determinant by

    1 + phi' (Theta' Theta)^-1 phi,

and the row that multiplies it most comes next.
"""

import numpy as np
from scipy.linalg import qr

from gapfield.core.arrays import Floats, Ints
from gapfield.methods.placement.budget import check_budget
from gapfield.methods.placement.pivoting import pivot


def choose(modes: Floats, n: int) -> Ints:
    """n sensors, best first, for orthonormal modes. Nothing N x N is formed."""
    check_budget(modes, n)
    count = modes.shape[1]
    pivots = pivot(modes, min(n, count))
    if n <= count:
        return pivots
    # In the coordinates Phi Theta^-1 the gain of a row is its squared length.
    further = pivot(modes, n - count, axes=np.linalg.inv(modes[pivots]), noise=1, taken=pivots)
    return np.concatenate([pivots, further])


def choose_literally(modes: Floats, n: int) -> Ints:
    """As the papers write it. Past the K-th, the sensors differ from one machine to the next."""
    check_budget(modes, n)
    matrix = modes.T if n <= modes.shape[1] else modes @ modes.T
    return qr(matrix, mode="r", pivoting=True)[1][:n].astype(int)
