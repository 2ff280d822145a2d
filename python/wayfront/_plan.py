"""Routes with their arcs: what `wayfront plan --json` prints, as objects."""

import json
from dataclasses import dataclass


@dataclass(frozen=True)
class Leg:
    """The drive from one stop to the next, on the arc of this `rank` in their front."""

    from_id: str
    to_id: str
    rank: int
    distance: float
    duration: float
    arrival: float
    wait: float


@dataclass(frozen=True)
class Route:
    """One vehicle's tour from a depot to a depot."""

    distance: float
    legs: list[Leg]

    @property
    def stops(self) -> list[str]:
        """The ids in order, with the depots at both ends."""
        return [leg.from_id for leg in self.legs[:1]] + [leg.to_id for leg in self.legs]


@dataclass(frozen=True)
class Plan:
    """Routes that meet every window. `fastest_distance` is their distance on the fastest arcs."""

    distance: float
    fastest_distance: float
    routes: list[Route]


def parse_plan(text: str) -> Plan:
    plan = json.loads(text)
    routes = [
        Route(route["distance"], [Leg(**leg) for leg in route["legs"]]) for route in plan["routes"]
    ]
    return Plan(plan["distance"], plan["fastest_distance"], routes)
