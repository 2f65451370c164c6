"""What psc adds to nbgrader, in the order of the commands. The gradebook stays nbgrader's own."""

import os
import sysconfig
from typing import Any, ClassVar

from nbconvert.exporters import NotebookExporter
from nbgrader.apps import ExportApp, ZipCollectApp
from nbgrader.converters import Autograde, BaseConverter, GenerateAssignment, NbGraderException
from nbgrader.exchange import ExchangeFactory
from nbgrader.preprocessors import ClearSolutions, Execute, SaveCells
from traitlets import Bool
from traitlets.config import Configurable
from traitlets.config.loader import Config, LazyConfigValue
from traitlets.log import get_logger
from traitlets.utils.importstring import import_item

from psc.course.marking import patches
from psc.course.marking.blanks import KeepBlanks
from psc.course.marking.collecting import CollectDownloads, CollectOwnFiles
from psc.course.marking.notes import ShowNotes
from psc.course.marking.outputs import BoundOutput
from psc.course.marking.run import ExecuteToTheEnd
from psc.course.marking.scoring import ScoreByVerdict
from psc.course.marking.submission import MendingExporter
from psc.course.marking.table import CsvWithProblems
from psc.course.marking.teacher_edits import RehearsingExporter, SaveAddedCells, is_a


class PlaceSteps(NotebookExporter):
    """nbgrader makes its exporter when all settings are known, and before it changes any file.

    So this is where psc's steps join the teacher's final list, or the command stops.
    """

    parent: BaseConverter
    setting: ClassVar[str]  # its list of steps
    ours: ClassVar[dict[type, list[type]]]  # nbgrader's step, and those that take its place
    settings_were_read = Bool(False).tag(config=True)

    def __init__(self, **kwargs: Any) -> None:
        converter = kwargs["parent"]
        steps = self.placed(getattr(converter, self.setting))
        if not converter.config.PlaceSteps.get("settings_were_read"):
            _stop(converter, "nbgrader_config.py has an error, or does not call psc's configure(c)")
        for usual, ours in self.ours.items():
            if not all(any(is_a(step, wanted) for step in steps) for wanted in ours):
                _stop(
                    converter,
                    f"c.{type(converter).__name__}.{self.setting} must hold nbgrader's own "
                    f"{usual.__name__}, for psc's steps to take its place",
                )
        setattr(converter, self.setting, steps)
        super().__init__(**kwargs)

    @classmethod
    def placed(cls, steps: list[Any]) -> list[Any]:
        return [new for step in map(_imported, steps) for new in cls.ours.get(step, [step])]


class Setting(PlaceSteps, RehearsingExporter):  # nbgrader_config.json names this
    setting = "preprocessors"
    ours: ClassVar = {ClearSolutions: [KeepBlanks], SaveCells: [SaveAddedCells]}


class Marking(PlaceSteps, MendingExporter):  # and this
    setting = "autograde_preprocessors"
    ours: ClassVar = {Execute: [ExecuteToTheEnd, ScoreByVerdict, BoundOutput, ShowNotes]}


def configure(c: Config) -> None:
    """Name the plug-ins in nbgrader's settings, beside those that the teacher has named."""
    c.PlaceSteps.settings_were_read = True

    # nbgrader generate_assignment, and nbgrader autograde
    for converter, exporter in [(GenerateAssignment, Setting), (Autograde, Marking)]:
        settings = c[converter.__name__]
        if not is_a(theirs := _imported(_value(c, converter, "exporter_class")), exporter):
            if theirs is not NotebookExporter:
                name = f"c.{converter.__name__}.exporter_class"
                get_logger().warning("Your %s is not used: psc needs that setting.", name)
            settings.exporter_class = f"{__name__}.{exporter.__name__}"
        settings[exporter.setting] = exporter.placed(_value(c, converter, exporter.setting))

    # nbgrader zip_collect, unless the teacher has a way of their own to read the files' names
    _offer(c, ZipCollectApp, "collector_plugin", CollectDownloads)
    _offer(c, ExchangeFactory, "collect", CollectOwnFiles)  # and nbgrader collect, on a hub

    # nbgrader export, unless they have a table of their own
    _offer(c, ExportApp, "plugin_class", CsvWithProblems)

    patches.apply()
    # nbgrader calls alembic by name, which fails if its environment has not been activated.
    if (scripts := sysconfig.get_path("scripts")) not in os.get_exec_path():
        os.environ["PATH"] = os.pathsep.join([*os.get_exec_path(), scripts])


def _value(c: Config, owner: type[Configurable], name: str) -> Any:
    """A setting as it stands: the teacher's, or nbgrader's default with anything appended."""
    if (trait := owner.class_traits(config=True).get(name)) is None:
        raise LookupError(f"this nbgrader has no setting {owner.__name__}.{name}")
    value = c[owner.__name__].get(name, trait.default())
    return value.get_value(trait.default()) if isinstance(value, LazyConfigValue) else value


def _offer(c: Config, owner: type[Configurable], name: str, plugin: type) -> None:
    _value(c, owner, name)  # an unknown setting would be passed over
    c[owner.__name__].setdefault(name, plugin)


def _imported(setting: Any) -> Any:
    return import_item(setting) if isinstance(setting, str) else setting


def _stop(converter: BaseConverter, cause: str) -> None:
    converter.log.error("%s. Nothing has been changed.", cause)
    raise NbGraderException(cause)
