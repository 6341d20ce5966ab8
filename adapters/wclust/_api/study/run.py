"""Spreading subjects over threads or workers, and gathering what comes back."""

from __future__ import annotations

import os
from array import array
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from wclust_core._engine import is_dask_array, map_tasks, single_threaded_blas, task_settings

from ..._io.progress import progress
from .curves import differing_nodes
from .one_subject import Outcome, Study, SubjectSummary, largest_weight, outcome
from .subject_log import SubjectLog
from .subjects import NamedSubjects, Subject

if TYPE_CHECKING:
    import pandas as pd


def run_study(
    subjects: NamedSubjects, study: Study, shared_scale: bool
) -> tuple[pd.DataFrame, list[str]]:
    """Return the table, and for each file a line on how it was understood."""
    results = run_subjects(subjects, study, shared_scale)
    return results.table(), results.descriptions


def run_subjects(
    subjects: NamedSubjects,
    study: Study,
    shared_scale: bool,
    same_nodes: bool = False,
    label: str = "subjects",
) -> Results:
    results = Results(study)
    with single_threaded_blas():  # Once, and not again for each subject.
        outcomes = _outcomes(subjects, study, shared_scale, label)
        for (name, _), found in zip(subjects, outcomes, strict=True):
            if same_nodes:
                results.check_nodes(name, found.labels)
            results.add(name, found)
    results.emit_warnings()
    return results


def _outcomes(
    named: NamedSubjects, study: Study, shared_scale: bool, label: str
) -> Iterator[Outcome]:
    outer, count = study.settings, len(named)
    subjects = [Subject(at, *each) for at, each in enumerate(named)]
    study = replace(study, subjects=count)
    if outer.executor is not None and any(is_dask_array(graph) for _, graph in named):
        outer = replace(outer, executor=None, threads=1)  # Their blocks go to the cluster.
    else:
        folder = "" if outer.executor is None else os.getcwd()
        study = replace(study, settings=task_settings(outer, count), folder=folder)
    if shared_scale:
        largest = progress(map_tasks(largest_weight, study, subjects, outer), count, "scales")
        scale = max(largest, default=0.0) or None
        study = replace(study, settings=replace(study.settings, max_weight=scale))
    return progress(map_tasks(outcome, study, subjects, outer), count, label)


class Results(SubjectLog):
    """Outcomes as they arrive, in little more memory than the table will take."""

    def __init__(self, study: Study) -> None:
        super().__init__()
        self.study = study
        self.summaries: list[SubjectSummary] = []
        self.any_signed = False
        self._labels: list[Any] = []  # Subjects with the same nodes share one index.
        self._reached = array("d")
        self._columns = {name: array("d") for name in study.columns}

    def add(self, name: Any, found: Outcome) -> None:
        direction = found.info.directed, found.guessed_direction
        self.enter(name, found.description, *direction, found.doubts)
        self.summaries += [found.summary] if found.summary else []
        self.any_signed |= found.info.weight_range.signed
        shared = self._labels and found.labels.identical(self._labels[-1])
        self._labels.append(self._labels[-1] if shared else found.labels)
        self._reached.extend(found.reached)
        for column, values in zip(self._columns.values(), found.values, strict=True):
            column.frombytes(values.tobytes())

    def check_nodes(self, name: Any, labels: Any) -> None:
        """Refuse a subject whose nodes are not the first one's, in whatever order."""
        if self.names and not labels.equals(first := self._labels[0]):
            if len(absent := first.difference(labels, sort=False)):
                raise differing_nodes(name, absent, self.names[0])
            if len(extra := labels.difference(first, sort=False)):
                raise differing_nodes(self.names[0], extra, name)

    @property
    def reached(self) -> Any:
        """The density reached, with a row for each subject."""
        return np.array(self._reached).reshape(len(self.names), -1)

    def table(self) -> pd.DataFrame:
        import pandas as pd

        densities = self.study.densities
        levels = 1 if densities is None else len(densities)
        sizes = np.array([len(each) for each in self._labels], dtype=np.intp)
        nodes = [
            run[0].take(np.tile(np.arange(len(run[0])), len(run) * levels))
            for run in (list(alike) for _, alike in groupby(self._labels, id))
        ] or [pd.Index([])]
        table = {
            "subject": pd.Index(self.names, tupleize_cols=False).repeat(sizes * levels),
            "node": nodes[0].append(nodes[1:]) if nodes[1:] else nodes[0],
        }
        # A data frame would copy an index, and look through it for a better type.
        table = {
            name: pd.Series(index.array, dtype=index.dtype, copy=False)
            for name, index in table.items()
        }
        if densities is not None:
            table["density"] = np.tile(densities, len(sizes)).repeat(sizes.repeat(levels))
            table["density_reached"] = np.array(self._reached).repeat(sizes.repeat(levels))
        table |= {name: np.frombuffer(values) for name, values in self._columns.items()}
        return pd.DataFrame(table, copy=False)
