"""`wclust compute` on several files, or on one file with a 3-D array."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import replace
from typing import Any

from wclust_core._engine import (
    Coefficient,
    Graph,
    InputError,
    Settings,
    capture_warnings,
)

from .._api.study.one_subject import Study
from .._api.study.run import run_study
from .._api.study.subject_log import SubjectLog
from .._api.study.subjects import NamedSubjects, stack_subjects
from .._api.tables import edge_columns, edge_frame
from .._io.content import Stack
from .._io.network_host import NetworkHost
from .._io.progress import progress
from .flags import display_name, make_reader
from .messages import prefix_errors, print_message


def cohort_table(
    given: Namespace, wanted: list[Coefficient], settings: Settings, stack: Stack | None
) -> Any:
    """Return the table of all subjects, and say how each file was understood."""
    titles = list(map(display_name, given.files))
    if stack is None:
        subjects: NamedSubjects = [(path, path) for path in given.files]
    else:
        subjects = stack_subjects(stack, given.weight)
        titles[0] += f": {len(subjects):,} subjects; the first"
    study = Study(given.weight, wanted, settings, make_reader(given))
    work = _edge_study if given.edges else run_study
    table, descriptions = work(subjects, study, given.max_weight == "shared")
    for title, description in zip(titles, descriptions, strict=False):
        print_message(f"{title}: {description}")
    return table


def _edge_study(subjects: NamedSubjects, study: Study, shared_scale: bool) -> tuple[Any, list[str]]:
    """Do for `edge_table` what `run_study` does for `table`."""
    import pandas as pd

    if shared_scale:
        with capture_warnings():  # They come again below.
            scale = max(_admitted(study, *each)[1].info.weight_range.largest for each in subjects)
        study = replace(study, settings=replace(study.settings, max_weight=scale or None))
    frames, roster = [], SubjectLog()
    for name, subject in progress(subjects, len(subjects), "subjects"):
        with capture_warnings() as doubts:
            host, graph = _admitted(study, name, subject)
            columns = edge_columns(graph, study.wanted, study.settings)
        frames.append(edge_frame(host, graph.edges(), columns))
        frames[-1].insert(0, "subject", name)
        line = host.describe(graph.info, study.settings)
        roster.enter(name, line, graph.info.directed, host.guesses_direction, doubts)
    roster.emit_warnings()
    return pd.concat(frames), roster.descriptions


def _admitted(study: Study, name: Any, subject: Any) -> tuple[NetworkHost, Graph]:
    with prefix_errors(f"Subject {name!r}"):
        opened = study.read(subject, study.weight) if isinstance(subject, str) else subject
        if isinstance(opened, Stack):
            raise InputError("This file is a whole cohort. Give it alone, or split it up.")
        host = NetworkHost(opened)
        return host, host.simple_graph("weight", study.settings)
