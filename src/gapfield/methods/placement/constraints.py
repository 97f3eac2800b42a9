"""What a network must satisfy, and which sites stay open as sensors are added to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array
from scipy.spatial import KDTree

from gapfield.core.arrays import Bools, Floats, Ints
from gapfield.core.errors import InputError

ROUNDING = 1e-12  # so that three sites at 0.1 fit a budget of 0.3
MOST_SITES_SOLVED = 2000
SOLVER_SECONDS = 10


@dataclass(frozen=True)
class Constraints:
    """Spacing and budget bind new sensors only: those that are kept stand, and are paid for."""

    count: int | None  # sensors in all, or None for as many as the budget buys
    keep: Ints
    allowed: Bools
    points: Floats | None = None  # (site, axis), finite wherever a sensor may be
    spacing: float = 0.0  # the least straight distance between two points
    cost: Floats | None = None
    budget: float = np.inf

    @cached_property
    def free(self) -> Bools:
        """Where a first new sensor may go, cost aside."""
        free = self.allowed.copy()
        for site in self.keep:
            free[self.near(site)] = False
        return free

    @property
    def wanted(self) -> int | None:
        return None if self.count is None else self.count - len(self.keep)

    def near(self, site: int) -> Ints:
        """The sites that a sensor here rules out, its own among them."""
        if self.points is None or not self.spacing:
            return np.array([site])
        sites, tree = self._located
        return sites[tree.query_ball_point(self.points[site], self.spacing * (1 - ROUNDING))]

    def affords(self, total: Floats | float) -> Bools:
        return np.less_equal(total, self.budget * (1 + ROUNDING))

    def check(self) -> None:
        """Refuse what is plainly impossible, naming the constraint at fault."""
        if self.count is not None and self.count < len(self.keep):
            raise InputError(
                f"{len(self.keep)} sensors are to be kept, but n = {self.count} counts those too; "
                "raise n"
            )
        if self.count is not None and self.count > self.allowed.sum():
            raise InputError(
                f"{self.count} sensors were asked for, but only {self.allowed.sum()} sites have "
                "data and are allowed; ask for fewer, or allow more sites"
            )
        least = int(not len(self.keep)) if self.wanted is None else self.wanted
        if least > self.free.sum():
            raise InputError(
                f"only {self.free.sum()} sites are allowed and at the spacing from the kept "
                f"sensors, too few for {least} new ones; lower the spacing, or allow more sites"
            )
        cheapest = 0 if self.cost is None else np.sort(self.cost[self.free])[:least].sum()
        if not self.affords(cheapest):
            raise InputError(
                f"the budget of {self.budget:g} cannot buy {least} new sensors, which cost at "
                f"least {cheapest:g}; raise it, or leave n out to get as many as it buys"
            )

    @cached_property
    def _located(self) -> tuple[Ints, KDTree]:
        sites = np.flatnonzero(self.allowed)
        return sites, KDTree(np.asarray(self.points)[sites])


class Network:
    """The new sensors so far."""

    def __init__(self, constraints: Constraints) -> None:
        self.constraints = constraints
        self.new: list[int] = []
        self._objections = (~constraints.free).astype(np.int32)

    @property
    def short(self) -> int:
        """How many more sensors there must be."""
        wanted = self.constraints.wanted
        return 0 if wanted is None else wanted - len(self.new)

    def add(self, site: int) -> None:
        self.new.append(site)
        self._objections[self.constraints.near(site)] += 1

    def remove(self, site: int) -> None:
        self.new.remove(site)
        self._objections[self.constraints.near(site)] -= 1

    def open(self) -> Bools:
        """Where the next sensor may go, leaving money for the cheapest of those still to come."""
        limits, clear = self.constraints, self._objections == 0
        if len(self.new) == limits.wanted or clear.sum() < self.short:
            return np.zeros_like(clear)
        if limits.cost is None:
            return clear
        outlay = limits.cost
        if (later := self.short - 1) > 0:
            cheapest = np.partition(limits.cost[clear], later)
            outlay = np.maximum(outlay, cheapest[later]) + cheapest[:later].sum()
        return clear & limits.affords(limits.cost[self.new].sum() + outlay)


def packed(constraints: Constraints) -> Network:
    """Any network that meets the constraints, for when the most useful sites leave no room."""
    sites = np.flatnonzero(constraints.free)
    points = np.asarray(constraints.points)[sites]
    cost = np.zeros(len(sites)) if constraints.cost is None else constraints.cost[sites]
    for order in (np.lexsort(points.T), np.lexsort([*points.T[::-1], cost])):
        network = _first_come(constraints, sites[order])
        if not network.short:
            return network
    if len(sites) <= MOST_SITES_SOLVED:
        network = _first_come(constraints, sites[_solved(constraints, points, cost)])
        if not network.short:
            return network
    within = "" if constraints.cost is None else f" within the budget of {constraints.budget:g}"
    raise InputError(
        f"found no way to fit {constraints.count} sensors at this spacing{within}; "
        "lower the spacing, or ask for fewer"
    )


def _first_come(constraints: Constraints, queue: Ints) -> Network:
    network = Network(constraints)
    while len(queue := queue[network.open()[queue]]):
        network.add(int(queue[0]))
    return network


def _solved(constraints: Constraints, points: Floats, cost: Floats) -> Ints:
    """The points of a solution to the integer programme; none if it finds none."""
    pairs = KDTree(points).query_pairs(constraints.spacing * (1 - ROUNDING), output_type="ndarray")
    entries = (np.repeat(np.arange(len(pairs)), 2), pairs.ravel())
    clashes = coo_array((np.ones(pairs.size), entries), shape=(len(pairs), len(points)))
    ones = np.ones(len(points))
    solution = milp(
        np.zeros(len(points)),
        integrality=ones,
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(clashes, ub=1),
            LinearConstraint(ones, constraints.wanted, constraints.wanted),
            LinearConstraint(cost, ub=constraints.budget),
        ],
        options={"time_limit": SOLVER_SECONDS},
    )
    return np.array([], int) if solution.x is None else np.flatnonzero(solution.x > 0.5)
