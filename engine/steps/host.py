"""What a program that offers the algorithms must be able to fetch for them."""

from abc import ABC, abstractmethod
from typing import Any

from ..base.arrays import Floats
from ..base.settings import Setting
from ..plan.frame import Projector
from ..plan.rasters import Raster
from ..reading.features import Features
from ..reading.sheets import Sheet
from . import interface as io

NOT_LAYERS = ("position", "text", "field", "crs", "expression")


class Host(ABC):
    """One run's parameters. Only `is_given` and `setting` are asked about those left empty.

    A `layer` is whatever `layer` or `layers` gave. A CRS is the projector's, or None.
    """

    projector: Projector

    @abstractmethod
    def is_given(self, name: str) -> bool: ...

    @abstractmethod
    def language(self) -> str:
        """For a run that chooses none."""

    @abstractmethod
    def setting(self, name: str, spec: Setting) -> Any:
        """As given in this call, or None."""

    @abstractmethod
    def text(self, item: io.Input) -> str: ...

    @abstractmethod
    def crs(self, item: io.Input) -> Any: ...

    @abstractmethod
    def position(self, item: io.Input) -> tuple[Floats, Any]:
        """x and y, and their CRS."""

    @abstractmethod
    def table_file(self, item: io.Input) -> str:
        """The path of the text file or workbook that the input is, whole and unedited; or ''.

        A workbook's may end in '|layername=' and a sheet's title.
        """

    @abstractmethod
    def sheets(self, path: str) -> list[Sheet]:
        """Every cell of each sheet of a workbook."""

    @abstractmethod
    def layer(self, item: io.Input) -> Any: ...

    @abstractmethod
    def layers(self, item: io.Input) -> list[tuple[str, Any]]:
        """Each with its name."""

    @abstractmethod
    def count(self, layer: Any) -> int:
        """How many features it has, without reading them; -1 if that is not known."""

    @abstractmethod
    def features(self, layer: Any) -> Features: ...

    @abstractmethod
    def matching(self, layer: Any, condition: str) -> list[int]:
        """The ids of the features for which it holds. Raises ValueError with the cause."""

    @abstractmethod
    def raster(self, layer: Any) -> Raster: ...
