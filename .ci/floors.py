"""Print pip constraints that hold each dependency in pyproject.toml, extras too, at its floor."""

import re
from pathlib import Path

import tomllib

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
requirements = set(project["dependencies"]).union(*project["optional-dependencies"].values())
constraints = set()
for requirement in requirements:
    if requirement.startswith("wclust["):
        continue
    # The name, any [extras], then the floor. An upper limit or a marker may follow.
    match = re.match(r"([\w.-]+)(?:\[.*\])?[>~]=([\d.]+)", requirement)
    if not match:
        raise SystemExit(f"pyproject.toml gives no floor for {requirement!r}.")
    constraints.add(f"{match[1]}=={match[2]}")
print("\n".join(sorted(constraints)))
