"""`python -m benchmarks.paper DATA`: print the tables of docs/paper.md and save its figures."""

from __future__ import annotations

from argparse import ArgumentParser
from pathlib import Path

from matplotlib.figure import Figure

from ..measure import show
from . import fediverse, real, synthetic


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of real networks")
    parser.add_argument(
        "--followers", type=Path, help="a real follower list, in place of the synthetic one"
    )
    parser.add_argument(
        "--figures", type=Path, default=Path("build/figures"), help="where to save them"
    )
    given = parser.parse_args()
    if not (given.data / "mouse_connectome.csv").exists():
        parser.error(f"{given.data} has no mouse_connectome.csv; docs/paper.md lists the files")

    real_list = given.followers is not None
    follows = (
        fediverse.read_follows(given.followers) if real_list else fediverse.synthetic_follows()
    )
    sizes = {
        "core-periphery": (12, 3.4),
        "spurious-edges": (8, 3),
        "mouse": (13, 3.8),
        "fediverse": (9, 3.8),
    }
    figures = {name: Figure(figsize=size, layout="constrained") for name, size in sizes.items()}
    experiments = {
        "Limits": synthetic.limits(),
        "Core and periphery": synthetic.core_and_periphery(figures["core-periphery"]),
        "Spurious edges": synthetic.spurious_edges(figures["spurious-edges"]),
        "Mouse connectome": real.mouse(given.data, figures["mouse"]),
        "Nodes in exactly one triangle": real.single_triangles(given.data),
        "Fediverse" + ("" if real_list else ", on synthetic data"): fediverse.fediverse(
            follows, figures["fediverse"]
        ),
    }
    for title, claims in experiments.items():
        rows = [
            (claim.paper, claim.measured, "yes" if claim.holds else "**no**") for claim in claims
        ]
        show(title, ["the paper", "measured", "agrees"], rows)
    given.figures.mkdir(parents=True, exist_ok=True)
    for name, figure in figures.items():
        figure.savefig(given.figures / f"{name}.png", dpi=90)


if __name__ == "__main__":
    main()
