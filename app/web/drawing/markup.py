"""Elements with every value escaped, and SVG shapes from grid units."""

from cmath import phase
from math import degrees

from markupsafe import Markup, escape

from app.railway.kinds import UNKNOWN
from app.web.drawing.geometry import Box, Polyline

PIXELS = 20
"""SVG units to a grid unit. The widths in plan.css are in these."""


def tag(name: str, classes: str, *children: str, **attributes: str | None) -> Markup:
    """`data_edge="1"` gives `data-edge="1"`; an attribute that is None is left out."""
    written = "".join(
        f' {key.replace("_", "-")}="{escape(value)}"'
        for key, value in {"class": classes or None, **attributes}.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{''.join(map(escape, children))}</{name}>")


def live(object_id: str) -> dict[str, str]:
    return {"data_object": object_id, "data_state": UNKNOWN, "data_flags": ""}


def when(token: str) -> dict[str, str | None]:
    """The attributes of a part that shows only while its object has this state or flag."""
    return {"data_when": token, "data_on": "" if token == UNKNOWN else None}


def number(units: float) -> str:
    return f"{units * PIXELS:z.1f}".removesuffix(".0")


def pair(spot: complex) -> str:
    return f"{number(spot.real)} {number(spot.imag)}"


def view_box(box: Box) -> str:
    return " ".join(map(number, (box.left, box.top, box.width, box.height)))


def placed(at: complex, heading: complex = 1) -> str:
    """A transform for a symbol that is drawn at the origin, facing right."""
    angle = round(degrees(phase(heading)), 1)
    return f"translate({pair(at)})" + (f" rotate({angle:g})" if angle else "")


def path(classes: str, *lines: Polyline, **attributes: str | None) -> Markup:
    data = "".join("M" + "L".join(map(pair, line)) for line in lines)
    return tag("path", classes, d=data, **attributes)


def polygon(classes: str, corners: Polyline, **attributes: str | None) -> Markup:
    return tag("polygon", classes, points=" ".join(map(pair, corners)), **attributes)


def circle(classes: str, centre: complex, radius: float) -> Markup:
    x, y = number(centre.real), number(centre.imag)
    return tag("circle", classes, cx=x, cy=y, r=number(radius))


def rect(classes: str, box: Box) -> Markup:
    x, y, width, height = view_box(box).split()
    return tag("rect", classes, x=x, y=y, width=width, height=height)


def text(
    classes: str, words: str, centre: complex, size: float, **attributes: str | None
) -> Markup:
    x, y = number(centre.real), number(centre.imag + 0.35 * size)
    return tag("text", classes, words, x=x, y=y, font_size=number(size), **attributes)
