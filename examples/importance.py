"""How reliable is the way from Lisbon to Athens, and which links matter most? Draws the answer as an SVG picture.

    python3 examples/importance.py importance.svg

A link's importance is how much more likely the way is with that link than without it (Birnbaum 1969).
"""

import sys
from pathlib import Path

import clingo

import tocsat

GOAL = "reach(athens)"
# Longitude and latitude.
CITIES = {
    "amsterdam": (4.9, 52.4), "athens": (23.7, 38.0), "barcelona": (2.2, 41.4), "berlin": (13.4, 52.5),
    "bordeaux": (-0.6, 44.8), "brussels": (4.4, 50.8), "budapest": (19.0, 47.5), "frankfurt": (8.7, 50.1),
    "hamburg": (10.0, 53.6), "lisbon": (-9.1, 38.7), "london": (-0.1, 51.5), "lyon": (4.8, 45.8),
    "madrid": (-3.7, 40.4), "milan": (9.2, 45.5), "munich": (11.6, 48.1), "paris": (2.4, 48.9),
    "prague": (14.4, 50.1), "rome": (12.5, 41.9), "vienna": (16.4, 48.2), "warsaw": (21.0, 52.2),
    "zurich": (8.5, 47.4),
}  # fmt: skip
# The least importance of each class, with its colour and width.
CLASSES = [(0.5, "#7f0000", 7.0), (0.01, "#d7301f", 5.0), (0.001, "#fc8d59", 3.0), (0.0, "#b8b8b8", 1.5)]


def analyse() -> tuple[float, dict[tuple[str, str], float]]:
    """The reliability, and each link's importance. The program is compiled once for all these questions."""
    network = tocsat.compile(files=Path(__file__).with_name("backbone.lp"))
    roads = [clingo.parse_term(fact) for fact in network.sample()[0] if fact.startswith(("land(", "sea("))]
    importance = {}
    for start, end in sorted((road.arguments[0].name, road.arguments[1].name) for road in roads):
        with_it, without_it = (network.query(evidence={f"up({start},{end})": up})[GOAL] for up in (True, False))
        importance[start, end] = with_it - without_it
    return network.query()[GOAL], importance


def place(city: str) -> tuple[int, int]:
    longitude, latitude = CITIES[city]
    return round(240 + 19 * longitude), round(1395 - 25 * latitude)


def draw(reliability: float, importance: dict[tuple[str, str], float]) -> str:
    def line(start: tuple[int, int], end: tuple[int, int], value: float) -> str:
        _, colour, width = next(kind for kind in CLASSES if max(value, 0) >= kind[0])
        return f'<path d="M{start[0]} {start[1]}L{end[0]} {end[1]}" stroke="{colour}" stroke-width="{width}"/>'

    def text(x: float, y: float, words: str, more: str = "") -> str:
        return f'<text x="{x}" y="{y}"{more}>{words}</text>'

    parts = [line(place(start), place(end), value) for (start, end), value in importance.items()]
    for city in CITIES:
        x, y = place(city)
        parts += [f'<circle cx="{x}" cy="{y}" r="4"/>', text(x + 7, y - 6, city.title())]
    parts.append(text(16, 26, f"Lisbon reaches Athens with probability {reliability:.4f}", ' font-size="15"'))
    parts.append(text(16, 58, "A link's importance"))
    for row, (least, _, _) in enumerate(CLASSES):
        y = 78 + 20 * row
        parts += [line((16, y), (52, y), least), text(62, y + 4, f"{least} or more" if least else "less")]
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 760 470" font-family="sans-serif" font-size="12">'
    return "\n".join([head, '<rect width="760" height="470" fill="white"/>', *parts, "</svg>\n"])


def main() -> None:
    reliability, importance = analyse()
    for link in sorted(importance, key=importance.__getitem__, reverse=True)[:5]:
        print(f"{'-'.join(link):20} {importance[link]:.4f}")
    Path(sys.argv[1] if len(sys.argv) > 1 else "importance.svg").write_text(draw(reliability, importance))


if __name__ == "__main__":
    main()
