"""The report's section on null graphs."""

from __future__ import annotations

from typing import Any

from wclust_core._engine import MethodName, capture_warnings, ensembles, get_coefficient

from ..._api.analyses.nulls import NullTest, null_test
from ..markup import figure, paragraph, percent, table

_METHODS: tuple[MethodName, ...] = ("continuous", "zhang", "onnela", "binary")


def against_chance(graph: Any, samples: int, seed: int, options: Any) -> list[str]:
    """Compare with the degrees' null, or with the strengths' where few swaps fit."""
    nulls: tuple[ensembles.NullName, ...] = ("degrees", "strengths")
    for null in nulls:
        with capture_warnings() as found:
            null_test(graph, null=null, samples=1, seed=seed, **options)
        if all(each.kind != "stuck null" for each in found):
            methods = _METHODS if null == "degrees" else _METHODS[:-1]
            test = null_test(
                graph, null=null, samples=samples, methods=methods, seed=seed, **options
            )
            return _told(test, null, methods, samples)
    return [paragraph("Hardly any other network has these degrees and strengths to compare with.")]


def _told(test: NullTest, null: str, methods: tuple[str, ...], samples: int) -> list[str]:
    columns = ["observed", "null_mean", "ratio", "z_score", "p_value"]
    names = [get_coefficient("clustering", method, "total").name for method in methods]
    rows = [
        (method, *test.summary.loc[name, columns])
        for method, name in zip(methods, names, strict=True)
    ]
    found = test.diagnostics
    quality = (
        f"{percent(found['swaps_accepted'])} of trial swaps were accepted, and "
        f"{percent(found['edges_moved'])} of the edges moved."
        if null == "degrees"
        else "The network is too dense or too small for edge swaps, so these move the weights: "
        f"{percent(found['weights_moved'])} moved, with a relative error in strengths of "
        f"{found['strength_error']:.2g}."
    )
    return [
        paragraph(
            f"Mean clustering against {samples:,} null graphs that keep "
            f"{ensembles.NULLS[null].keeps}. A ratio above 1 is clustering that those do not "
            f"explain. No p-value can be below {min(1, 2 / (samples + 1)):.3g}. {quality}"
        ),
        table(["Method", "Observed", "Null mean", f"Ratio to {null}", "z", "p"], rows),
        figure(
            "Observed against null clustering",
            lambda plot, ax: plot.shuffled(test, names[:3], ax=ax),
        ),
    ]
