"""The paragraph that says what was done, for pasting into a paper."""

from __future__ import annotations

import math
from collections.abc import Iterator

from wclust_core._engine import ensembles

from ...._api.study.model import Model
from ..findings import Findings
from ..plan import Plan
from ..record import versions
from . import references
from .words import counted, densities_text, joined

_NEGATIVE = {
    "drop": "Negative weights were removed",
    "absolute": "Weights were replaced by their absolute values",
    "signed": "Weights kept their signs, so a triangle with a negative product counted negatively",
    "only": "Only the negative edges were used, by their absolute weight",
}


class Citations(list[str]):
    """The works cited so far, numbered in order."""

    def __call__(self, *works: str) -> str:
        self.extend(each for each in dict.fromkeys(works) if each not in self)
        numbers = sorted({self.index(each) + 1 for each in works})
        return f" [{', '.join(map(str, numbers))}]" if works else ""


def methods_text(plan: Plan, findings: Findings) -> tuple[str, list[str]]:
    """Return the paragraph, and the works that it cites."""
    cite = Citations()
    sentences = [*_networks(plan, findings, cite), *_coefficients(plan, findings, cite)]
    if plan.model is not None:
        sentences += _test(plan, plan.model, findings, cite)
    seeded = plan.model or plan.study.null or plan.study.ties == "random"
    seed = f", with the random seed {plan.options['seed']}" if seeded else ""
    sentences.append(f"Analyses used wclust {versions()['wclust']}{seed}.")
    return " ".join(sentences), cite


def _networks(plan: Plan, findings: Findings, cite: Citations) -> Iterator[str]:
    study, settings, directed = plan.study, plan.study.settings, set(findings.results.directed)
    kind = " or ".join("directed" if each else "undirected" for each in sorted(directed))
    kind = f"unweighted, {kind}" if study.weight is None else kind
    yield (
        f"We analysed {counted(len(plan.subjects), kind + ' network')} of "
        f"{counted(len(findings.curves.nodes), 'node')}, without self-connections."
    )
    if absent := sum(map(len, plan.left_out.values())):
        who = "subject was" if absent == 1 else f"{absent:,} subjects were"
        yield f"Another {who} left out for incomplete data."
    if settings.directed is False:
        yield f"Where the two directions of an edge differed, their {settings.combine} was used."
    if settings.negative in _NEGATIVE:
        source = cite(references.COSTANTINI) if settings.negative == "signed" else ""
        yield f"{_NEGATIVE[settings.negative]}{source}."
    if settings.default_weight is not None:
        yield f"Missing weights were set to {settings.default_weight:g}."
    elif plan.options.get("missing") == "drop":
        yield "A missing weight counted as no edge, and a node with no data was left out."
    if study.weight is not None and any(each.method.name != "binary" for each in study.wanted):
        scales = {None: "each network's largest weight", "shared": "the largest in any network"}
        scale = plan.options.get("max_weight")
        yield f"Weights were divided by {scales.get(scale) or format(scale, 'g')}."
    if study.densities is not None:
        ties = "drawn at random" if study.ties == "random" else "all kept"
        strongest = "edges of largest absolute weight" if settings.negative == "signed" else None
        yield (
            f"Each network was thresholded to its {strongest or 'strongest edges'} at "
            f"{densities_text(study.densities)}; edges that tied at a threshold were {ties}."
        )
        if short := len(findings.results.warned_subjects.get("density", ())):
            yield (
                f"In {counted(short, 'network')}, too few edges existed for the highest density, "
                "and all were kept at any density out of reach."
            )


def _coefficients(plan: Plan, findings: Findings, cite: Citations) -> Iterator[str]:
    study = plan.study
    for measure in dict.fromkeys(each.measure for each in study.wanted):
        own = [each for each in study.wanted if each.measure == measure]
        closure = cite(references.YIN) if measure == "closure" else ""
        rearrangements = []
        for method in dict.fromkeys(each.method.name for each in own):
            name, source = references.DEFINITIONS[method]
            sources = [references.FARDET if closure else source]
            if method == "barrat" and any(findings.results.directed):
                sources.append(references.CLEMENTE)
            rearrangements.append(name + cite(*sources))
        modes = list(dict.fromkeys(each.mode.name for each in own))
        which = ""
        if any(findings.results.directed):
            cited = cite(references.MODES[measure], references.FARDET)
            which = f", in the {joined(modes)} mode{'s' * (len(modes) > 1)}{cited}"
        yield f"Each node's {measure} coefficient{closure} was computed by {joined(rearrangements)}{which}."
    undefined = study.settings.undefined
    fate = "left out" if math.isnan(undefined) else f"set to {undefined:g}"
    yield f"Undefined coefficients were {fate}, and a network's value was the mean over its nodes."
    if study.null is not None:
        null = ensembles.get_null(study.null)
        yield (
            f"Values were also divided by their mean over {study.samples:,} null networks that "
            f"kept {null.keeps}, made by {null.how}{cite(*null.references)}; a network's ratio was "
            "its mean over the mean of its null networks."
        )
        if findings.results.any_signed and study.null in ("degrees", "strengths"):
            yield f"The swaps kept positive and negative degrees apart{cite(references.RUBINOV)}."
    if len(findings.curves.densities) > 1:
        yield "Each curve over density was summarised by its area, with the trapezoid rule."


def _test(plan: Plan, model: Model, findings: Findings, cite: Citations) -> Iterator[str]:
    effect, covariates, paired, blocks = (
        plan.options[name] for name in ("effect", "covariates", "paired", "blocks")
    )
    adjusted = f", adjusting for {joined(covariates)}" if covariates else ""
    rearrangements = f"{'all ' * model.rearrangements.exact}{model.rearrangements.count:,} "
    if paired is not None:
        rearrangements += (
            f"sign flips of the differences within {counted(model.rearrangements.rows, 'pair')}"
        )
    else:
        rearrangements += "permutations" + (f" within each {blocks}" if blocks is not None else "")
    yield (
        f"The effect of {effect} ({model.contrast}) was tested in a linear model{adjusted}, with "
        f"two-sided p-values from {rearrangements} by the Freedman-Lane procedure"
        f"{cite(references.FREEDMAN, references.WINKLER)}."
    )
    yield (
        "For each coefficient, p-values were corrected over nodes for the family-wise error, by "
        f"the most extreme statistic of each permutation{cite(references.WINKLER)}, and for the "
        f"false discovery rate{cite(references.BENJAMINI)}."
    )
    if findings.test is not None and findings.test.nodes["subjects"].min() < len(plan.subjects):
        yield "A node that had no value in some networks was tested on the others."
