"""A network's state in words."""

from html import escape

from ..processing_provider.qgis_language import in_qgis_language as tr
from ..processing_provider.workbench.answers import Verdict
from .findings_page import count_line
from .widgets import AMBER, GREEN, GREY, RED, SIGNS
from .work import Work

NOT_JOINED = ("far_source", "far_outfall", "far_from_pipes")


def verdict_word(state: str) -> str:
    words = {
        "pass": tr("pass"),
        "fail": tr("FAIL"),
        "trial": tr("pass with trial sizes"),
        "partial": tr("pass where tried, not checked elsewhere"),
    }
    return words.get(state) or tr("not checked")


def paragraphs(lines: list[str], title: str = "", colour: str = "") -> str:
    head = f'<b style="color:{colour}">' if colour else "<b>"
    parts = [f"{head}{escape(title)}</b>"] * bool(title) + [*map(escape, lines)]
    return "".join(f'<p style="margin:2px 0">{one}</p>' for one in parts)


def _verdict(verdict: Verdict) -> str:
    sign, colour = SIGNS[verdict.state]
    title = f"{sign} {verdict.case}: {verdict_word(verdict.state)}"
    return paragraphs([verdict.detail] * bool(verdict.detail), title, colour)


def summary_html(work: Work) -> str:
    """An answer that is out of date shows no verdict at all."""
    parts, answer, view, report = [], work.answer, work.view, work.report
    if report is not None and report.is_refusal:
        title = tr("{task}: stopped, and nothing was changed", task=report.title)
        parts.append(paragraphs(report.lines, title, RED))
    elif report is not None and not report.is_of_the_design:
        title = report.title
        if report.fails and report.is_a_paper:
            title = tr("{task}: done, but the design fails", task=title)
        elif report.fails:
            title = f"{SIGNS['fail'][0]} {title}: {tr('FAIL')}"
        parts.append(paragraphs(report.lines, title, RED * report.fails))
    if view is not None and view.lines and work.is_shown:
        title = tr("✔ This case holds") if view.holds else tr("✘ This case fails")
        parts.append(paragraphs(view.lines, title, GREEN if view.holds else RED))
    if not work.is_fresh:
        parts.append(paragraphs([], tr("Out of date. Working it out again…"), GREY))
    elif answer is None and work.refusal:
        parts.append(paragraphs(work.refusal, tr("It cannot be worked out yet"), RED))
    elif answer is not None:
        rest = paragraphs([], tr("Trying the other cases…"), GREY)
        if work.is_settled:
            rest = paragraphs([*answer.lines, count_line(work.remarks)])
        if apart := [one.message for one in answer.remarks if one.code in NOT_JOINED]:
            parts.append(
                paragraphs(apart[:3], tr("The verdicts assume a pipe that is not drawn"), AMBER)
            )
        parts.append("".join(map(_verdict, answer.verdicts)))
        if report is not None and report.is_of_the_design and work.is_settled:
            told = {one.partition(": ")[0] for one in answer.lines}
            lines = [one for one in report.lines if one.partition(": ")[0] not in told]
            parts += [paragraphs(lines, report.title)] * bool(lines)
        parts.append(rest)
    return "<hr>".join(parts)
