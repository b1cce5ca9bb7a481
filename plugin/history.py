"""Changes that span a design's two layers, and that one undo takes back in both."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any


@dataclass
class Step:
    places: list[tuple[Any, int, str]]  # each layer, with the index and the text in its undo stack
    switched: Callable[[bool], None]  # hears whether it is done, after an undo or a redo
    is_done: bool = True

    @property
    def is_in_the_stacks(self) -> bool:
        """Saving empties a stack, and a new edit takes the place of one that was undone."""
        with suppress(RuntimeError):  # a layer may be gone
            return all(one.undoStack().text(index - 1) == text for one, index, text in self.places)
        return False


class History:
    def __init__(self) -> None:
        self._steps: list[Step] = []
        self.is_at_work = False

    @contextmanager
    def step(
        self,
        title: str,
        layers: Sequence[Any],
        switched: Callable[[bool], None] = lambda is_done: None,
        after: Any = None,
    ) -> Iterator[None]:
        """`after` is a layer whose last edit belongs to the step too. Raises OSError."""
        for layer in layers:
            if not (layer.isEditable() or layer.startEditing()):
                raise OSError(layer.name())
        self.is_at_work = True
        for layer in layers:
            layer.beginEditCommand(title)
        try:
            yield
        except BaseException:
            for layer in layers:
                layer.destroyEditCommand()
            raise
        else:
            for layer in layers:
                layer.endEditCommand()
                layer.triggerRepaint()
            stacks = [(one, one.undoStack()) for one in (*layers, after) if one is not None]
            places = [(one, stack.index(), stack.undoText()) for one, stack in stacks]
            self._steps = [one for one in self._steps if one.is_done]
            self._steps.append(Step(places, switched))
        finally:
            self.is_at_work = False

    def follow(self, layer: Any) -> bool:
        """After this layer's stack has moved. Tells whether a step was undone or redone by it."""
        if self.is_at_work:
            return True
        self._steps, moved = [one for one in self._steps if one.is_in_the_stacks], False
        undone = (one for one in reversed(self._steps) if one.is_done)
        for step in [*undone, *(one for one in self._steps if not one.is_done)]:
            for own, index, _ in step.places:
                if own is layer and (layer.undoStack().index() >= index) != step.is_done:
                    self._switch(step)
                    moved = True
        return moved

    def _switch(self, step: Step) -> None:
        step.is_done, self.is_at_work = not step.is_done, True
        try:
            for layer, index, _ in step.places:
                stack = layer.undoStack()
                stack.setIndex(
                    max(stack.index(), index) if step.is_done else min(stack.index(), index - 1)
                )
                layer.triggerRepaint()
        finally:
            self.is_at_work = False
        step.switched(step.is_done)

    def _next_undone(self, layers: Sequence[Any]) -> Any:
        """Of these layers, the last edited first: one whose last edit may be undone by itself."""
        done = [one for one in self._steps if one.is_done and one.is_in_the_stacks]
        for layer in (one for one in layers if one.undoStack().canUndo()):
            place = layer, layer.undoStack().index()
            steps = [one for one in done if any(own[:2] == place for own in one.places)]
            if all(
                own.undoStack().index() == index for one in steps for own, index, _ in one.places
            ):
                return layer
        return None

    def undo_text(self, layers: Sequence[Any]) -> str | None:
        layer = self._next_undone(layers)
        return None if layer is None else f"{layer.name()}: {layer.undoStack().undoText()}"

    def undo(self, layers: Sequence[Any]) -> None:
        if (layer := self._next_undone(layers)) is not None:
            layer.undoStack().undo()
            layer.triggerRepaint()
