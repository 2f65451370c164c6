"""What psc adds to nbgrader, in the order of the commands. The gradebook stays nbgrader's own."""

import os
import sysconfig
from typing import Any

from nbgrader.converters import Autograde, GenerateAssignment
from nbgrader.preprocessors import ClearSolutions, Execute, SaveCells

from psc.course.marking.blanks import KeepBlanks
from psc.course.marking.downloads import CollectDownload, UnpackDownload
from psc.course.marking.notes import ShowNotes
from psc.course.marking.output_limits import BoundOutput
from psc.course.marking.run import ExecuteToTheEnd
from psc.course.marking.scoring import ScoreByVerdict
from psc.course.marking.submission import MendingExporter, name_misplaced_files
from psc.course.marking.table import CsvWithProblems
from psc.course.marking.teacher_edits import RehearsingExporter, SaveAddedCells
from psc.course.marking.wildcards import take_names_literally


def configure(c: Any) -> None:
    """Name the plug-ins in nbgrader's settings. A notebook with no check is marked as usual."""
    # nbgrader generate_assignment
    c.GenerateAssignment.exporter_class = RehearsingExporter
    c.GenerateAssignment.preprocessors = _replace(
        GenerateAssignment.preprocessors,
        {ClearSolutions: [KeepBlanks], SaveCells: [SaveAddedCells]},
    )

    # nbgrader zip_collect, unless the teacher has a way of their own to read the files' names
    if "collector_plugin" not in c.ZipCollectApp and "extractor_plugin" not in c.ZipCollectApp:
        c.ZipCollectApp.extractor_plugin = UnpackDownload
        c.ZipCollectApp.collector_plugin = CollectDownload

    # nbgrader autograde
    c.Autograde.pre_convert_hook = name_misplaced_files(c)
    c.Autograde.exporter_class = MendingExporter
    c.Autograde.autograde_preprocessors = _replace(
        Autograde.autograde_preprocessors,
        {Execute: [ExecuteToTheEnd, ScoreByVerdict, BoundOutput, ShowNotes]},
    )

    # nbgrader export
    c.ExportApp.plugin_class = CsvWithProblems

    take_names_literally()
    # nbgrader calls alembic by name, which fails if its environment has not been activated.
    if (scripts := sysconfig.get_path("scripts")) not in os.get_exec_path():
        os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), scripts])


def _replace(steps: Any, ours: dict[type, list[type]]) -> list[type]:
    return [new for step in steps.default() for new in ours.get(step, [step])]
