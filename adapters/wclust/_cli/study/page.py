"""Compute the values that templates/study.html shows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wclust_core._engine import Array, Floats, capture_warnings, ensembles, format_names

from ..._api.study.curves import RATIO
from ..._api.study.group_test import GroupTest
from ..._api.study.model import Model
from ..._api.study.variables import read_variable, split_into_groups
from ..messages import keywords_to_flags
from ..pages import draw_figure, render_page
from . import references
from .findings import Findings
from .outliers import MAX_ROBUST_Z, find_outliers
from .plan import Plan
from .record import installed_versions

_ALPHA = 0.05
_MAX_DRAWN_COEFFICIENTS = 8  # `--method all --mode all` gives about a hundred.
_MAX_LISTED_SUBJECTS = 100
_MAX_LISTED_NODES = 8

Groups = dict[str, Array]  # Each group's label, and a mask of its subjects.


def render_study_page(
    plan: Plan, findings: Findings, table_files: Sequence[str], warnings: Sequence[str]
) -> str:
    with capture_warnings():  # Warnings about the design were shown when its model was built.
        groups = split_into_groups(plan.design, plan.options["effect"], len(plan.subjects))
        subjects = _describe_subjects(plan, findings, groups)
    curves = findings.curves
    densities = plan.study.densities
    test = None
    if findings.test is not None and plan.model is not None:
        test = _describe_test(plan, findings, findings.test, plan.model, groups)
    return render_page(
        "study.html",
        warnings=warnings,
        subject_count=len(plan.subjects),
        node_count=len(curves.nodes),
        group_sizes={label: int(members.sum()) for label, members in groups.items()},
        densities=None if densities is None else [f"{density:g}" for density in densities],
        density_step=_format_density_step(densities),
        density_span=np.ptp(curves.densities),
        has_areas=len(curves.densities) > 1,
        null=_describe_null(plan, findings),
        subjects=subjects,
        coefficients={
            name: _split(findings.subject_values(name), groups) for name in curves.measured
        },
        curve_figures={
            name: _draw_curves(name, curves.densities, findings.networks[name], groups)
            for name in curves.measured[:_MAX_DRAWN_COEFFICIENTS]
        },
        test=test,
        methods=_describe_methods(plan, findings),
        papers=references,
        citations=references.Citations(),
        table_files=table_files,
    )


def _format_density_step(densities: Sequence[float] | None) -> str | None:
    """Return the step between the densities, if they are evenly spaced and too many to list."""
    if densities is None or len(densities) <= 3:
        return None
    steps = np.diff(densities)
    return f"{steps[0]:g}" if np.allclose(steps, steps[0]) else None


def _describe_null(plan: Plan, findings: Findings) -> dict[str, Any] | None:
    name = plan.study.null
    if name is None:
        return None
    null = ensembles.get_null(name)
    return {
        "name": name,
        "samples": plan.study.samples,
        "keeps": null.keeps,
        "how": null.how,
        "references": null.references,
        "swaps_by_sign": findings.results.any_signed and name in ("degrees", "strengths"),
    }


def _describe_subjects(plan: Plan, findings: Findings, groups: Groups) -> dict[str, Any]:
    results = findings.results
    density, mean_weight, empty_nodes = np.transpose(results.summaries)
    outliers = [(results.names[subject], values) for subject, values in find_outliers(findings)]
    subjects = {
        "first_name": results.names[0],
        "first_description": keywords_to_flags(plan.first_description),
        "left_out": {
            reason: format_names(names, _MAX_LISTED_SUBJECTS)
            for reason, names in plan.left_out.items()
        },
        "covariates": _describe_covariates(plan, groups),
        "density": _split(density, groups),
        "mean_weight": _split(mean_weight, groups),
        "empty_nodes": _split(empty_nodes, groups),
        "weight_effect": _test_mean_weight(plan, mean_weight),
        "weight_figure": _draw_dots("mean weight", mean_weight, groups),
        "density_figure": _draw_dots("density before any cut", density, groups),
        "outlier_bound": MAX_ROBUST_Z,
        "outliers": outliers[:_MAX_LISTED_SUBJECTS],
        "unlisted_outliers": len(outliers[_MAX_LISTED_SUBJECTS:]),
    }
    if plan.study.densities is not None:
        subjects["density_reached"] = _split(results.reached[:, -1], groups)
    return subjects


def _describe_covariates(plan: Plan, groups: Groups) -> list[dict[str, Any]]:
    """Return a row of values for a numeric covariate, and of counts for each level of another."""
    rows: list[dict[str, Any]] = []
    for name in plan.options["covariates"]:
        covariate = read_variable(plan.design, name, "covariate")
        by_group = _split(covariate.values, groups)
        if covariate.groups is None:
            rows.append({"name": name, "is_numeric": True, "by_group": by_group})
            continue
        for code, level in enumerate(covariate.groups):
            counts = [int((codes == code).sum()) for codes in by_group]
            rows.append({"name": name, "is_numeric": False, "level": level, "by_group": counts})
    return rows


def _test_mean_weight(plan: Plan, mean_weight: Floats) -> dict[str, Any] | None:
    """Return the effect on the mean weight if it is significant, since it may explain the rest."""
    if plan.model is None:
        return None
    result = plan.model.test(mean_weight[:, None], plan.study.base_seed)
    t, p_value = result.t[0], result.p_value[0]
    if p_value <= _ALPHA:
        return {"meaning": plan.model.meaning(t), "t": t, "p_value": p_value}
    return None


def _describe_test(
    plan: Plan, findings: Findings, test: GroupTest, model: Model, groups: Groups
) -> dict[str, Any]:
    networks = []
    for row in test.summary.itertuples():
        nodes = test.nodes[test.nodes["coefficient"] == row.Index]
        networks.append(
            {
                "name": row.Index,
                "t": row.t,
                "p_value": row.p_value,
                "estimate": row.estimate,
                "subjects": row.subjects,
                "testable": not np.isnan(row.t),
                "significant": row.p_value <= _ALPHA,
                "meaning": model.meaning(row.t),
                "significant_nodes": (nodes["p_fwe"] <= _ALPHA).sum(),
                "by_group": _split(findings.subject_values(row.Index), groups),
            }
        )
    drawn_names = test.summary.index[:_MAX_DRAWN_COEFFICIENTS]
    return {
        "effect": plan.options["effect"],
        "covariates": plan.options["covariates"],
        "blocks": plan.options["blocks"],
        "contrast": model.contrast,
        "positive_meaning": model.meaning(1),
        "exact": model.rearrangements.exact,
        "permutations": model.rearrangements.count,
        "pairs": None if plan.options["paired"] is None else model.rearrangements.rows,
        "any_incomplete_node": test.nodes["subjects"].min() < len(plan.subjects),
        "networks": networks,
        "nodes": [_describe_node_tests(test, name, len(plan.subjects)) for name in drawn_names],
    }


def _describe_node_tests(test: GroupTest, name: str, subject_count: int) -> dict[str, Any]:
    nodes = test.nodes[test.nodes["coefficient"] == name]
    tested = nodes.dropna(subset="t")
    ranked = tested.assign(abs_t=tested["t"].abs())
    ranked = ranked.sort_values(["p_fwe", "abs_t"], ascending=[True, False])
    return {
        "name": name,
        "is_ratio": name.endswith(RATIO),
        "tested": len(tested),
        "untested": len(nodes) - len(tested),
        "incomplete": (tested["subjects"] < subject_count).sum(),
        "passing_fwe": (tested["p_fwe"] <= _ALPHA).sum(),
        "passing_fdr": (tested["p_fdr"] <= _ALPHA).sum(),
        "strongest": list(ranked.head(_MAX_LISTED_NODES).itertuples()),
        "figure": draw_figure("effects", test, name) if len(tested) else None,
    }


def _describe_methods(plan: Plan, findings: Findings) -> dict[str, Any]:
    study = plan.study
    settings = study.settings
    directed = findings.results.directed
    directions = []
    if not all(directed):
        directions.append("undirected")
    if any(directed):
        directions.append("directed")
    only_binary = all(coefficient.method.name == "binary" for coefficient in study.wanted)
    return {
        "directions": directions,
        "unweighted": study.weight is None,
        "uses_weights": study.weight is not None and not only_binary,
        "left_out": sum(len(names) for names in plan.left_out.values()),
        "combine": settings.combine if settings.directed is False else None,
        "negative": settings.negative,
        "default_weight": settings.default_weight,
        "missing": plan.options.get("missing"),
        "max_weight": plan.options.get("max_weight"),
        "ties": study.ties,
        "too_sparse": len(findings.results.warned_subjects.get("density", ())),
        "measures": _describe_measures(plan, any(directed)),
        "undefined": None if math.isnan(settings.undefined) else settings.undefined,
        "version": installed_versions()["wclust"],
        "uses_seed": plan.model is not None or study.null is not None or study.ties == "random",
        "seed": plan.options["seed"],
    }


def _describe_measures(plan: Plan, directed: bool) -> list[dict[str, Any]]:
    """Return the modes of clustering and of closure, and the papers to cite for each method."""
    measures: dict[str, dict[str, Any]] = {}
    for coefficient in plan.study.wanted:
        name = coefficient.measure
        measure = measures.setdefault(name, {"name": name, "modes": [], "sources": {}})
        if coefficient.mode.name not in measure["modes"]:
            measure["modes"].append(coefficient.mode.name)
        method = coefficient.method.name
        if name == "closure":
            sources = [references.FARDET]
        elif method == "barrat" and directed:
            sources = [references.METHODS[method], references.CLEMENTE]
        else:
            sources = [references.METHODS[method]]
        measure["sources"][method] = sources
    return list(measures.values())


def _split(values: Floats, groups: Groups) -> list[Floats]:
    """Split the subjects' values by group."""
    return [values[members] for members in groups.values()]


def _draw_dots(name: str, values: Floats, groups: Groups) -> str | None:
    """Draw a dot for each subject."""
    return _draw_curves(name, np.zeros(1), values[:, None], groups)


def _draw_curves(name: str, densities: Floats, values: Floats, groups: Groups) -> str | None:
    height = 3.6 if len(densities) > 1 else 3
    return draw_figure("draw_groups", densities, values, groups, name, size=(5, height))
