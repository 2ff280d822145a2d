"""Solves the routing problem on the multigraph.

This is PyVRP's iterated local search with late acceptance (Burke and Bykov, 2017). PyVRP proposes
solutions on the ideal matrices, but a solution's cost is the distance that `plan` gives it.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import cycle
from typing import NamedTuple

import pyvrp
from pyvrp.stop import MaxRuntime

from ._error import Error
from ._model import Model, Stops
from ._native import Problem

#: A candidate is accepted if it beats the current solution, or the one this many iterations ago.
HISTORY = 300
#: The cost that PyVRP's stopping criteria expect while no solution is feasible.
INFEASIBLE = 2**63 - 1


class Evaluated(NamedTuple):
    solution: pyvrp.Solution
    #: The true distance.
    distance: int

    def cost(self, penalties: pyvrp.CostEvaluator) -> int:
        return self.distance + penalties.penalised_cost(self.solution) - self.solution.distance()

    def feasible_cost(self) -> int:
        return self.distance if self.solution.is_feasible() else INFEASIBLE


def search(problem: Problem, stop: float | Callable[[int], bool], seed: int) -> list[Stops]:
    """`problem` must have the ideal matrices."""
    if customers := problem.unservable():
        raise Error(f"no round trip from a depot arrives in time for {customers}", "check")
    model = Model(problem, seed)
    distance = lru_cache(maxsize=1 << 16)(problem.distance)

    def evaluate(solution: pyvrp.Solution) -> Evaluated:
        return Evaluated(solution, sum(map(distance, model.routes(solution))))

    best = improve(model, evaluate, stop if callable(stop) else MaxRuntime(stop)).solution
    if not best.is_feasible():
        raise Error("found no feasible routes; allow more time, vehicles or capacity", "check")
    return model.routes(best)


def improve(
    model: Model, evaluate: Callable[[pyvrp.Solution], Evaluated], stop: Callable[[int], bool]
) -> Evaluated:
    best = current = evaluate(model.first_solution())
    history, slots = [current] * HISTORY, cycle(range(HISTORY))
    while not stop(best.feasible_cost()):
        slot, penalties = next(slots), model.penalties.cost_evaluator()
        proposal = model.local_search(current.solution, penalties)
        model.penalties.register(proposal)
        late_cost = history[slot].cost(penalties)
        threshold = max(late_cost, current.cost(penalties))
        # The ideal distance is a lower bound, so most proposals need no plan.
        bound = Evaluated(proposal, proposal.distance())
        if bound.cost(penalties) < threshold or bound.feasible_cost() < best.feasible_cost():
            candidate = evaluate(proposal)
            best = min(best, candidate, key=Evaluated.feasible_cost)
            if candidate.cost(penalties) < threshold:
                current = candidate
        if current.cost(penalties) < late_cost:
            history[slot] = current
    return best
