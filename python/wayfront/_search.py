"""Solves the routing problem on the multigraph.

This is PyVRP's iterated local search with late acceptance (Burke and Bykov, 2017). PyVRP proposes
solutions on the ideal matrices, but a solution's cost is the distance that `plan` gives it.
When the search stalls, it restarts from a random solution.

With a margin, PyVRP gets windows that end earlier by the margin. The fleet may be too small for
those. So until they are met, a second search runs on the original windows.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import cycle
from typing import NamedTuple

import pyvrp
from pyvrp.stop import MaxRuntime

from ._error import Error
from ._model import Model, Tour, lateness_penalty
from ._native import Problem

#: A candidate is accepted if it beats the current solution, or the one this many iterations ago.
HISTORY = 300
#: The cost that PyVRP's stopping criteria expect while no solution is feasible.
INFEASIBLE = 2**63 - 1


class Score(NamedTuple):
    """The objective. Scores compare lexicographically, and lower is better."""

    #: The total time by which stops miss the margin, beyond what direct trips would miss it by.
    shortfall: int
    distance: int


class Candidate(NamedTuple):
    solution: pyvrp.Solution
    #: Whether it meets the capacity and the original windows.
    is_feasible: bool
    shortfall: int
    distance: int

    def score(self) -> Score:
        if self.is_feasible:
            return Score(self.shortfall, self.distance)
        return Score(INFEASIBLE, INFEASIBLE)


class Solver:
    def __init__(self, problem: Problem, seed: int) -> None:
        """`problem` must have the ideal matrices."""
        self._main = Search(problem, seed, tightened=problem.has_margin())
        self._searches = [self._main]
        if problem.has_margin() and not self._main.has_met_windows:
            self._searches.append(Search(problem, seed, tightened=False))

    def run(self, stop: float | Callable[[int], bool]) -> None:
        """Goes on for a number of seconds, or until a criterion is met."""
        stop = stop if callable(stop) else MaxRuntime(stop)
        while not stop(self._leader().best.score().distance):
            for active in [self._main] if self._main.has_met_windows else self._searches:
                active.iterate()

    def best_distance(self) -> int | None:
        best = self._leader().best
        return best.distance if best.is_feasible else None

    def tours(self) -> list[Tour]:
        leader = self._leader()
        if not leader.best.is_feasible:
            is_overloaded = leader.current.solution.has_excess_load()
            cause = "exceed a capacity" if is_overloaded else "miss a window or the end of a shift"
            remedy = "search longer, add vehicles, or widen the limits"
            raise Error(f"found no feasible routes: the last ones tried {cause}; {remedy}", "check")
        return leader.model.tours(leader.best.solution)

    def _leader(self) -> "Search":
        return min(self._searches, key=lambda search: search.best.score())


class Search:
    """An iterated local search on the original or the tightened windows."""

    def __init__(self, problem: Problem, seed: int, tightened: bool) -> None:
        self.model = Model(problem, seed, tightened)
        self._has_margin = problem.has_margin()
        self._distance = lru_cache(maxsize=1 << 16)(problem.distance)
        self._shortfall = lru_cache(maxsize=1 << 16)(problem.shortfall)
        self._shortfall_penalty = lateness_penalty(self.model.data)
        #: Whether any solution so far was feasible on this search's own windows.
        self.has_met_windows = False
        self._slots = cycle(range(HISTORY))
        self._patience = max(HISTORY, self.model.data.num_clients**2)
        self.best = self._restart()

    def _restart(self) -> Candidate:
        """Late acceptance ends in one local optimum, which small changes cannot leave."""
        first = self.model.first_solution()
        self.has_met_windows |= first.is_feasible()
        self.current = self._with_true_distance(self._lower_bound(first))
        self._history = [self.current] * HISTORY
        #: The best score since the restart, and the number of iterations since it was found.
        self._record, self._stalled = self.current.score(), 0
        return self.current

    def iterate(self) -> None:
        self._stalled = 0 if self.current.score() < self._record else self._stalled + 1
        self._record = min(self._record, self.current.score())
        if self._stalled > self._patience:
            self.best = min(self.best, self._restart(), key=Candidate.score)
        slot, penalties = next(self._slots), self.model.penalties.cost_evaluator()
        proposal = self.model.local_search(self.current.solution, penalties)
        self.model.penalties.register(proposal)
        self.has_met_windows |= proposal.is_feasible()

        def cost(candidate: Candidate) -> int:
            solution = candidate.solution
            penalty = penalties.penalised_cost(solution) - solution.distance()
            return candidate.distance + penalty + int(self._shortfall_penalty * candidate.shortfall)

        late_cost = cost(self._history[slot])
        threshold = max(late_cost, cost(self.current))
        # The ideal distance is a lower bound, so most proposals need no plan.
        bound = self._lower_bound(proposal)
        if cost(bound) < threshold or bound.score() < self.best.score():
            candidate = self._with_true_distance(bound)
            self.best = min(self.best, candidate, key=Candidate.score)
            if cost(candidate) < threshold:
                self.current = candidate
        if cost(self.current) < late_cost:
            self._history[slot] = self.current

    def _lower_bound(self, solution: pyvrp.Solution) -> Candidate:
        """The solution with its distance on the ideal matrix."""
        if not self._has_margin:
            return Candidate(solution, solution.is_feasible(), 0, solution.distance())
        routes = [self._shortfall(route) for route in self.model.tours(solution)]
        is_late = any(late for late, _ in routes)
        is_feasible = solution.is_complete() and not solution.has_excess_load() and not is_late
        shortfall = sum(ticks for _, ticks in routes)
        return Candidate(solution, is_feasible, shortfall, solution.distance())

    def _with_true_distance(self, bound: Candidate) -> Candidate:
        return bound._replace(distance=sum(map(self._distance, self.model.tours(bound.solution))))
