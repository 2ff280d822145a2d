"""Solves a small dataset exactly with OR-Tools' CP-SAT, which supports parallel arcs.

    python examples/with_cp_sat.py output

The model has one depot, any number of vehicles and no capacity. With 12 customers it proves
optimality in seconds. With more, it gives the best routes that it found within its time limit.
"""

import sys
from dataclasses import dataclass
from itertools import permutations

from ortools.sat.python import cp_model

import wayfront

#: CP-SAT needs integers. Costs on a map are multiples of 1 cm and 1 ms.
TICKS = 1000
#: For a window that never closes.
NEVER = 10**12


@dataclass
class Stop:
    id: str
    earliest: int
    latest: int
    service: int


def read_stops(dataset: wayfront.Dataset) -> list[Stop]:
    """The first depot, and then the customers."""
    table = dataset.terminals()
    suffix = "_s" if "earliest_s" in table.column_names else ""

    def stop(row: dict[str, float | None], id: str) -> Stop:
        earliest, latest, service = (row[key + suffix] for key in ("earliest", "latest", "service"))
        closes = NEVER if latest is None else round(TICKS * latest)
        return Stop(id, round(TICKS * (earliest or 0)), closes, round(TICKS * (service or 0)))

    rows = table.to_pylist()
    depot = next(row for row in rows if row["is_depot"])
    return [stop(row, row["id"]) for row in [depot] + [row for row in rows if not row["is_depot"]]]


def solve(dataset: wayfront.Dataset, effort: float) -> tuple[wayfront.Plan, bool]:
    """The best plan found within `effort` deterministic seconds, and whether it is optimal."""
    stops, model = read_stops(dataset), cp_model.CpModel()
    starts = [model.new_int_var(stop.earliest, stop.latest, stop.id) for stop in stops]
    model.add(starts[0] == stops[0].earliest)

    arcs, distances = [], []
    for tail, head in permutations(range(len(stops)), 2):
        for distance, duration, *_ in dataset.front(stops[tail].id, stops[head].id):
            is_driven = model.new_bool_var("")
            arcs.append((tail, head, is_driven))
            distances.append(round(TICKS * distance) * is_driven)
            arrival = starts[tail] + stops[tail].service + round(TICKS * duration)
            deadline = starts[head] if head else stops[0].latest
            model.add(arrival <= deadline).only_enforce_if(is_driven)
    model.add_multiple_circuit(arcs)
    model.minimize(sum(distances))

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2
    solver.parameters.max_deterministic_time = effort
    # These cuts try every order of some arcs, which takes minutes where many are parallel.
    solver.parameters.routing_cut_subset_size_for_binary_relation_bound = 0
    solver.parameters.routing_cut_subset_size_for_tight_binary_relation_bound = 0
    solver.parameters.routing_cut_subset_size_for_exact_binary_relation_bound = 0
    solver.parameters.routing_cut_subset_size_for_shortest_paths_bound = 0
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise SystemExit(f"CP-SAT found no routes: {solver.status_name(status)}")
    driven = [(tail, head) for tail, head, is_driven in arcs if solver.value(is_driven)]
    plan = dataset.plan([stops[stop].id for stop in route] for route in routes_of(driven))
    return plan, status == cp_model.OPTIMAL


def routes_of(driven: list[tuple[int, int]]) -> list[list[int]]:
    following = dict(driven)
    routes = [[0, head] for tail, head in driven if tail == 0]
    for route in routes:
        while route[-1] != 0:
            route.append(following[route[-1]])
    return routes


if __name__ == "__main__":
    plan, is_optimal = solve(wayfront.open(sys.argv[1]), effort=2)
    for route in plan.routes:
        print(*route.stops)
    print(f"distance {plan.distance:.0f},", "optimal" if is_optimal else "not proved optimal")
