"""The page, from top to bottom."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from wclust_core._engine import capture_warnings

from ...._api.study.variables import shown_groups
from ...markup import items, page, paragraph
from ..findings import Findings
from ..plan import Plan
from .context import ReportContext
from .methods import methods_text
from .results import curves_section, networks_section, nodes_section, verdicts
from .subjects import subjects_section
from .words import counted, densities_text, joined

_STYLE = """
h3 { margin: 2rem 0 .5rem; }
h3, p, li { overflow-wrap: anywhere; }
ul { max-width: 45rem; padding-left: 1.2rem; }
li { margin: .3rem 0; }
td + td { white-space: nowrap; }
th:first-child, td:first-child { overflow-wrap: normal; min-width: 0; }
.row { display: flex; flex-wrap: wrap; align-items: center; gap: 1rem 2rem; margin: 1rem 0; }
.row img { width: 28rem; }
.row .table { font-size: .9rem; margin: 0; }
.paste { background: #f6f8fb; border-left: 4px solid #ccd2dc; padding: .2rem 1rem;
         max-width: 46rem; user-select: all; }
.paste ul { list-style: none; padding: 0; font-size: .9rem; }
@media (max-width: 30rem) {
  .table, .row .table { font-size: .8rem; }
  th, td { padding: .25rem .4rem; }
}
"""
_FILES = {
    "subjects.csv": "a row for each subject, with its values and its warnings",
    "nodes.csv": "every value, for each subject, density and node",
    "curves.csv": "the mean over nodes, for each subject and density",
    "areas.csv": "the area over densities, for each subject and node",
    "test_network.csv": "the test of each mean over nodes",
    "test_nodes.csv": "the test of each node",
    "record.json": "the versions, options, seed and input checksums",
}


def study_page(
    plan: Plan, findings: Findings, files: Sequence[str], reading: str, warnings: Sequence[str]
) -> str:
    effect, test = plan.options["effect"], findings.test
    with capture_warnings():  # Any about the design were voiced with its model.
        context = ReportContext(
            plan, findings, shown_groups(plan.design, effect, len(plan.subjects))
        )
        sections = {
            "In short": [*_summary(context)],
            "Subjects": [*subjects_section(context, reading)],
        }
    sections["Curves" if context.has_areas else "Means over nodes"] = [*curves_section(context)]
    if test is not None and plan.model is not None:
        sections["Test of whole networks"] = [*networks_section(context, test, plan.model)]
        sections["Test of each node"] = [*nodes_section(context, test)]
    text, cited = methods_text(plan, findings)
    works = items([f"[{at}] {work}" for at, work in enumerate(cited, 1)])
    sections["Methods"] = [
        paragraph("One click selects this text. Add how your networks were measured."),
        f'<div class="paste">{paragraph(text)}{works}</div>',
    ]
    sections["Files"] = [
        items([f"{name}: {_FILES[name]}." for name in (*files, "record.json")]),
        paragraph("For the same numbers again: wclust study --rerun record.json -o FOLDER"),
    ]
    title = "Clustering in a cohort" if effect is None else f"Clustering by {effect}"
    return page(title, sections, _STYLE, warnings)


def _summary(context: ReportContext) -> Iterator[str]:
    plan, study, test = context.plan, context.plan.study, context.findings.test
    text = counted(len(plan.subjects), "subject")
    if test is not None:
        text += f" ({'; '.join(f'{name}: {own.sum():,}' for name, own in context.groups.items())})"
    text += f" with {counted(len(context.findings.curves.nodes), 'node')} each"
    if study.densities is not None:
        text += f", cut at {densities_text(study.densities)}"
    if test is None or plan.model is None:
        yield paragraph(f"{text}. No design was given, so nothing was tested.")
    else:
        if plan.options["covariates"]:
            text += f". Effects are adjusted for {joined(plan.options['covariates'])}"
        yield paragraph(f"{text}. Over the whole network ({plan.model.contrast}):")
        yield items([*verdicts(test, plan.model)])
    text = (
        "Clustering asks whether a node's neighbours are joined to each other, and closure "
        "whether the node is joined to its neighbours' neighbours."
    )
    if study.null is not None:
        text += f" A ratio divides by the mean of {study.samples:,} null networks ({study.null})."
    yield paragraph(text)
