"""The sheets of node details: each as the usual schematic, with its parts' position numbers."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ...base.language import fill, tr
from ...construction.details import Arm, Detail, Part
from ...construction.project import Mains, Project
from .page import GREY, MEDIUM, PALE, THICK, WATER, Page, box, extent_mm
from .paper import BLOCK_TOP, LEFT, RIGHT, TOP

PART_MM, BODY_MM, FLANGE_MM, PIPE_MM, HEAD_MM, NUMBER_PT = 6.0, 5.5, 1.8, 5.0, 11.0, 6.5
NAMES_IN_A_CELL = 12


def _cells(details: list[Detail]) -> Iterator[tuple[str, Detail]]:
    """Chambers along a pipe that are all alike share one drawing."""
    alike: dict[Detail, list[str]] = defaultdict(list)
    for one in dict.fromkeys(details):
        if one.arms and one.node:
            yield ", ".join(filter(None, [tr("Node {name}", name=one.node), one.chamber])), one
        elif one.arms:
            # Where more than one fitting stands in a row, their order must be told.
            is_ordered = sum(len(arm.parts) for arm in one.arms) > 3
            arms = (
                replace(arm, pipe=-1, toward=arm.toward * is_ordered, degrees=180 * (1 - n))
                for n, arm in enumerate(one.arms)
            )
            alike[Detail("", "", (0, 0), one.body, (*arms,))].append(one.chamber)
    for detail, names in alike.items():
        for first in range(0, len(names), NAMES_IN_A_CELL):
            yield ", ".join(names[first : first + NAMES_IN_A_CELL]), detail


def _arm_text(arm: Arm, mains: Mains) -> str:
    pipes, last = mains.levels.samples.network.pipes, arm.parts[-1][0] if arm.parts else None
    if arm.is_inlet:
        return tr("Source")
    if last is None or last.kind != "adaptor":
        return f"{tr(pipes.kind[arm.pipe])}\n{pipes.id[arm.pipe]}"
    size = fill("Ø{dn:g}", dn=last.other_mm)
    return f"{size}\n{tr('to {node}', node=arm.toward)}" if arm.toward else size


def _drawn(detail: Detail, mains: Mains, positions: Mapping[Part, int]) -> Page:
    """Round the origin."""
    page = Page("")
    # Arms beyond the fourth lie between the others, so the numbers need more room.
    body_mm = BODY_MM * (1 if len(detail.arms) <= 4 else 3)
    for arm in detail.arms:
        way = np.exp(1j * np.radians(arm.degrees))
        _draw_arm(page, arm, way, body_mm, positions)
        text = _arm_text(arm, mains)
        half = np.array(extent_mm(text)) / 2 + 1
        end = way * (body_mm + PART_MM * len(arm.parts) + PIPE_MM)
        page.write(
            end.real + round(way.real) * half[0],
            end.imag + round(way.imag) * half[1],
            text,
            color=WATER,
        )
    if detail.body:
        if detail.body[0].kind == "blank":
            across = 1j * np.exp(1j * np.radians(detail.arms[0].degrees)) * FLANGE_MM * 1.3
            page.line((across.real, across.imag), (-across.real, -across.imag), width_mm=1.0)
        text = "\n".join(str(positions[one]) for one in detail.body)
        spot = np.exp(
            1j
            * np.radians(
                detail.arms[0].degrees
                + (180 if len(detail.arms) == 1 else 135 if len(detail.arms) <= 4 else 22)
            )
        )
        spot *= 4.6 if len(detail.arms) <= 4 else 12
        page.write(spot.real, spot.imag, text, NUMBER_PT, weight="bold")
    return page


def _draw_arm(
    page: Page, arm: Arm, way: complex, body_mm: float, positions: Mapping[Part, int]
) -> None:
    def line(*places: complex, width_mm: float = MEDIUM, **look: str) -> None:
        page.line(
            *(((one * way).real, (one * way).imag) for one in places), width_mm=width_mm, **look
        )

    def flange(at: complex, across: complex = 1j) -> None:
        line(at - across * FLANGE_MM, at + across * FLANGE_MM)

    def number(at: complex, part: Part) -> None:
        page.write((at * way).real, (at * way).imag, str(positions[part]), NUMBER_PT)

    def bow_tie(start: complex, end: complex) -> None:
        aside = 1j * (end - start) / abs(end - start) * 1.5
        line(start + aside, end - aside, end + aside, start - aside, start + aside, fill="#ffffff")

    line(0, body_mm - 0.3, width_mm=THICK)
    for place, (part, *above) in enumerate(arm.parts):
        start = body_mm + PART_MM * place
        end, middle = start + PART_MM, start + PART_MM / 2
        flange(start - 0.3)
        flange(start + 0.3)
        line(start + 0.3, end - 0.3 * (part.kind != "adaptor"), width_mm=THICK)
        if part.kind == "valve":
            bow_tie(start + 0.3, end - 0.3)
        elif part.kind == "reducer":
            line(
                start + 0.9 + 1.5j,
                end - 0.9 + 0.6j,
                end - 0.9 - 0.6j,
                start + 0.9 - 1.5j,
                start + 0.9 + 1.5j,
                fill="#ffffff",
            )
        elif part.kind == "bend":
            line(middle - 1.4 - 1.2j, middle + 1.2j, middle + 1.4 - 1.2j)
        elif part.kind == "adaptor":
            line(end + 1.2j, end - 1.2 + 1.2j, end - 1.2 - 1.2j, end - 1.2j)
        number(middle + 4.4j, part)
        for one in above:
            ring = np.exp(1j * np.linspace(0, 2 * np.pi, 21))
            if one.kind == "hydrant":
                line(*(middle + 1.9 * ring), fill="#ffffff")
                line(*(middle + 1.9 * ring[[*range(11), 0]]), fill="#000000")
            else:
                line(middle, middle - 2.5j, width_mm=THICK)
                if one.kind == "washout":
                    bow_tie(middle - 2.5j, middle - 6j)
                else:
                    line(
                        middle - 1.5 - 2.5j, middle + 1.5 - 2.5j, middle - 5.5j, middle - 1.5 - 2.5j
                    )
            number(middle - (4.6j if one.kind == "hydrant" else 9j), one)
    end = body_mm + PART_MM * len(arm.parts)
    line(end, end + PIPE_MM, width_mm=THICK, colour=WATER)


def _bounds(page: Page) -> np.ndarray:
    xy = [one.xy for one in page.strokes]
    for one in page.labels:
        half = np.array(extent_mm(one.text, one.size_pt)) / 2
        xy.append(np.array([one.x_mm, one.y_mm]) + np.array([-half, half]))
    every = np.vstack(xy)
    return np.array([every.min(axis=0), every.max(axis=0)])


def node_pages(project: Project) -> list[Page]:
    if project.mains is None:
        return []
    positions = {one.part: place for place, one in enumerate(project.items, 1) if one.part}
    pages: list[Page] = []
    x, top, tallest_mm = np.inf, -np.inf, 0.0
    for title, detail in _cells(project.mains.details):
        drawn = _drawn(detail, project.mains, positions)
        low, high = _bounds(drawn)
        width_mm, height_mm = np.maximum(high - low + (8, HEAD_MM + 5), (62, 40))
        if x + width_mm > RIGHT - 3:
            x, top, tallest_mm = LEFT + 3, top - tallest_mm - 3, 0.0
        if top - height_mm < BLOCK_TOP + 2:
            pages.append(page := Page(tr("Node details")))
            note = tr(
                "The numbers are positions in the specification. The details are not to scale."
            )
            page.write(LEFT + 5, BLOCK_TOP - 10, note, 9, ha="left", color=GREY)
            x, top, tallest_mm = LEFT + 3, TOP - 3, 0.0
        page, shift = (
            pages[-1],
            np.array([x + width_mm / 2, top - (height_mm + HEAD_MM) / 2]) - (low + high) / 2,
        )
        page.line(*box(x, top - height_mm, x + width_mm, top), colour=PALE)
        page.write_within((x, top - HEAD_MM, x + width_mm, top), title, 8, weight="bold")
        page.strokes += [one._replace(xy=one.xy + shift) for one in drawn.strokes]
        page.labels += [
            replace(one, x_mm=one.x_mm + shift[0], y_mm=one.y_mm + shift[1]) for one in drawn.labels
        ]
        x, tallest_mm = x + width_mm + 3, max(tallest_mm, height_mm)
    return pages
