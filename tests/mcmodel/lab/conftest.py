import mpmath as mp
import pytest

from mcmodel import Scenario
from mcmodel.lab import solve_lab


@pytest.fixture
def lab():
    return lambda **settings: solve_lab(Scenario(lab=settings))


def _coupling(element, d):
    x = 2 * mp.pi * abs(d)
    if x == 0:
        return mp.mpf(1)
    if element == "isotropic":
        return mp.sin(x) / x
    if element == "short-dipole":
        return 1.5 * (mp.sin(x) / x + mp.cos(x) / x**2 - mp.sin(x) / x**3)
    s = mp.hypot(x, mp.pi)
    return (2 * mp.ci(x) - mp.ci(s + mp.pi) - mp.ci(s - mp.pi)) / _cin()


def _cin():
    return mp.euler + mp.log(2 * mp.pi) - mp.ci(2 * mp.pi)


class Reference:
    """A lab's best currents straight from the definitions, in mpmath, scaled to radiate 1 W."""

    def __init__(self, result):
        self.element, self.loss, self.sine = result.element, result.loss, mp.sin(mp.radians(result.steering_deg))
        centre = (mp.mpf(min(result.positions_wl)) + max(result.positions_wl)) / 2
        self.x = [x - centre for x in result.positions_wl]
        coupling = self.coupling(self.x)
        currents = mp.lu_solve(coupling + self.loss * mp.eye(len(self.x)), self.steering(self.x).H)
        self.currents = currents / mp.sqrt((currents.H * coupling * currents)[0].real)

    def coupling(self, x):
        return mp.matrix([[_coupling(self.element, a - b) for a in x] for b in x])

    def steering(self, x):
        return mp.matrix([[mp.expjpi(2 * a * self.sine) for a in x]])

    def gain(self, x, currents):
        peak = {"isotropic": 1, "short-dipole": 1.5, "half-wave-dipole": 4 / _cin()}[self.element]
        fed = (currents.H * (self.coupling(x) + self.loss * mp.eye(len(x))) * currents)[0].real
        return float(peak * abs((self.steering(x) * currents)[0]) ** 2 / fed)

    def field(self, x, y):
        distances = [mp.hypot(x - a, y) for a in self.x]
        return complex(sum(i * mp.expjpi(-2 * r) / r for i, r in zip(self.currents, distances, strict=True)))


@pytest.fixture
def reference():
    with mp.workdps(130):
        yield Reference
