"""Make a large extract out of a small one, to see how the import and the search scale.

    python benches/tile_map.py milan.osm.pbf 11 7 tiled.osm.pbf

copies the map 11 times eastwards and 7 times southwards, and joins neighbouring copies by a few
primary roads. Beside the extract it writes two lists of terminals: `tiled-one-tile.csv`, all in
the first copy, and `tiled-spread.csv`, over all of them. It needs the package `osmium`.
"""

import argparse
import csv
import itertools
import random
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import osmium
from osmium.osm import Node, Relation, Way

Tags = str  # as OPL writes them: key=value,key=value
Point = tuple[float, float]

STREETS = {"primary", "secondary", "tertiary", "unclassified", "residential"}
RESTRICTING_KEYS = {"access", "vehicle", "motor_vehicle", "motorcar"}
ROADS_PER_BORDER = 4


@dataclass
class Tile:
    """An extract whose objects are numbered from zero, separately for each kind."""

    nodes: list[tuple[Point, Tags]] = field(default_factory=list)
    ways: list[tuple[list[int], Tags]] = field(default_factory=list)
    relations: list[tuple[list[tuple[str, int, str]], Tags]] = field(default_factory=list)

    def count(self, kind: str) -> int:
        return {"n": len(self.nodes), "w": len(self.ways), "r": len(self.relations)}[kind]


def escaped(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f,=@%]", lambda match: f"%{ord(match[0]):x}%", text)


def read_tile(path: Path) -> Tile:
    """Read a sorted extract, and drop references to objects that it does not contain."""
    tile = Tile()
    numbers: dict[tuple[str, int], int] = {}
    for item in osmium.FileProcessor(path):
        numbers[item.type_str(), item.id] = tile.count(item.type_str())
        tags = ",".join([f"{escaped(tag.k)}={escaped(tag.v)}" for tag in item.tags])
        if isinstance(item, Node):
            tile.nodes.append(((item.lon, item.lat), tags))
        elif isinstance(item, Way):
            nodes = [numbers.get(("n", node.ref)) for node in item.nodes]
            tile.ways.append(([node for node in nodes if node is not None], tags))
        elif isinstance(item, Relation):
            members = [(m.type, numbers.get((m.type, m.ref)), m.role) for m in item.members]
            tile.relations.append(([(k, n, role) for k, n, role in members if n is not None], tags))
    return tile


def connected_street_nodes(tile: Tile) -> list[int]:
    """The nodes of the largest connected network of unrestricted streets."""
    parent: dict[int, int] = {}

    def root(node: int) -> int:
        while parent.setdefault(node, node) != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    two_way: set[int] = set()
    for nodes, text in tile.ways:
        tags = dict(tag.split("=") for tag in text.split(",") if tag)
        if tags.get("highway") in STREETS and not RESTRICTING_KEYS & tags.keys():
            for node in nodes:
                parent[root(node)] = root(nodes[0])
            if "oneway" not in tags and "junction" not in tags:
                two_way.update(nodes)
    [(largest, _)] = Counter(root(node) for node in two_way).most_common(1)
    return sorted(node for node in two_way if root(node) == largest)


class Tiling:
    def __init__(self, tile: Tile, columns: int, rows: int) -> None:
        self.tile, self.columns, self.copies = tile, columns, range(columns * rows)
        self.streets = connected_street_nodes(tile)
        lons, lats = zip(*(tile.nodes[node][0] for node in self.streets), strict=True)
        self.step = (1.02 * (max(lons) - min(lons)), -1.02 * (max(lats) - min(lats)))

    def id(self, kind: str, copy: int, number: int) -> int:
        return copy * self.tile.count(kind) + number + 1

    def shift(self, copy: int) -> Point:
        row, column = divmod(copy, self.columns)
        return column * self.step[0], row * self.step[1]

    def point(self, copy: int, node: int) -> Point:
        (lon, lat), (east, north) = self.tile.nodes[node][0], self.shift(copy)
        return lon + east, lat + north

    def extremes(self, axis: int) -> list[tuple[int, int]]:
        """In each of a few strips along an axis, the streets' lowest and highest node."""
        across = sorted(self.streets, key=lambda node: self.point(0, node)[1 - axis])
        size = -(-len(across) // ROADS_PER_BORDER)
        strips = (across[start : start + size] for start in range(0, len(across), size))
        along = (sorted(strip, key=lambda node: self.point(0, node)[axis]) for strip in strips)
        return [(strip[0], strip[-1]) for strip in along]

    def joining_roads(self) -> Iterator[list[int]]:
        west_east, south_north = self.extremes(0), self.extremes(1)
        for copy in self.copies:
            if (copy + 1) % self.columns:
                for west, east in west_east:
                    yield [self.id("n", copy, east), self.id("n", copy + 1, west)]
            if copy + self.columns in self.copies:
                for south, north in south_north:
                    yield [self.id("n", copy, south), self.id("n", copy + self.columns, north)]

    def write_map(self, path: Path) -> None:
        # osmium's text format OPL is much faster to generate than its Python objects.
        kinds = [self.node_lines, self.way_lines, self.relation_lines]
        with osmium.SimpleWriter(path, overwrite=True) as writer:
            for lines, copy in itertools.product(kinds, self.copies):
                text = osmium.io.FileBuffer("".join(lines(copy)).encode(), "opl")
                with osmium.io.Reader(text) as reader:
                    osmium.apply(reader, writer)

    def node_lines(self, copy: int) -> Iterator[str]:
        east, north = self.shift(copy)
        for node_id, ((lon, lat), tags) in enumerate(self.tile.nodes, self.id("n", copy, 0)):
            yield f"n{node_id} x{lon + east:.7f} y{lat + north:.7f} T{tags}\n"

    def way_lines(self, copy: int) -> Iterator[str]:
        first = self.id("n", copy, 0)
        for way_id, (nodes, tags) in enumerate(self.tile.ways, self.id("w", copy, 0)):
            yield f"w{way_id} T{tags} N{','.join([f'n{first + node}' for node in nodes])}\n"
        if copy == self.copies[-1]:
            for way_id, (start, end) in enumerate(self.joining_roads(), self.id("w", copy + 1, 0)):
                yield f"w{way_id} Thighway=primary,maxspeed=90 Nn{start},n{end}\n"

    def relation_lines(self, copy: int) -> Iterator[str]:
        for relation_id, (members, tags) in enumerate(self.tile.relations, self.id("r", copy, 0)):
            moved = (f"{kind}{self.id(kind, copy, n)}@{escaped(role)}" for kind, n, role in members)
            yield f"r{relation_id} T{tags} M{','.join(moved)}\n"

    def write_terminals(self, path: Path, count: int, copies: range) -> None:
        generator = random.Random(1)
        with path.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["id", "lat", "lon"])
            for number, node in enumerate(generator.sample(self.streets, count)):
                lon, lat = self.point(generator.choice(copies), node)
                writer.writerow([f"t{number}", f"{lat:.7f}", f"{lon:.7f}"])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("extract", type=Path)
    parser.add_argument("columns", type=int)
    parser.add_argument("rows", type=int)
    parser.add_argument("output", type=Path, help="ends in .osm.pbf")
    parser.add_argument("--terminals", type=int, default=501, help="in each list (default: 501)")
    arguments = parser.parse_args()

    tiling = Tiling(read_tile(arguments.extract), arguments.columns, arguments.rows)
    output: Path = arguments.output
    tiling.write_map(output)
    for name, copies in [("one-tile", range(1)), ("spread", tiling.copies)]:
        path = output.with_name(f"{output.name.removesuffix('.osm.pbf')}-{name}.csv")
        tiling.write_terminals(path, arguments.terminals, copies)
    print(f"{output}: {len(tiling.copies) * len(tiling.tile.nodes):,} nodes")


if __name__ == "__main__":
    main()
