"""Changes that span a design's two layers, and that one undo takes back in both."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from typing import Any


@dataclass
class Step:
    places: list[tuple[Any, int, str]]  # each layer, with the index and the text in its undo stack
    switched: Callable[[bool], None]  # hears whether it is done, after an undo or a redo
    is_done: bool = True
    # Where it only copies the user's own edit: that layer and index, or None if that is saved.
    copies: tuple[Any, int] | None = None
    is_a_copy: bool = False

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
        self._clock = count(1)
        self._times: dict[str, list[int]] = {}  # by layer, of each edit in force

    def forget(self) -> None:
        """So that emptying the layers' stacks is not taken for an undo."""
        self._steps = []

    def _time_of(self, layer: Any) -> int:
        return (self._times.get(layer.id()) or [0])[-1]

    def _note(self, layer: Any) -> None:
        index = layer.undoStack().index() if hasattr(layer, "undoStack") else 0
        times = self._times.setdefault(layer.id(), [])
        times[:] = times[:index] + [next(self._clock)] * (index - len(times))

    def mark_as_a_copy(self, own: Sequence[Any]) -> None:
        """The last step copied these layers of the user's, so it is undone only with their edit."""
        step, earlier = self._steps[-1], [0]
        for layer, _, _ in step.places:
            earlier += self._times.get(layer.id(), [])[:-1]
        latest = max(own, key=self._time_of, default=None)
        step.is_a_copy = True
        if latest is not None and self._time_of(latest) > max(earlier):
            step.copies = latest, latest.undoStack().index()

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
        self._note(layer)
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

    def _next_undone(self, layers: Sequence[Any]) -> list[Any]:
        """The layers to undo in, for the last edit of all; none if that cannot be undone."""
        done = [one for one in self._steps if one.is_done and one.is_in_the_stacks]
        for layer in sorted(layers, key=self._time_of, reverse=True):
            place = layer, layer.undoStack().index()
            steps = [one for one in done if any(own[:2] == place for own in one.places)]
            is_last = (own.undoStack().index() == at for one in steps for own, at, _ in one.places)
            if not (layer.undoStack().canUndo() and all(is_last)):
                continue
            if not (steps and steps[-1].is_a_copy):
                return [layer]
            with suppress(RuntimeError):  # the user's layer may be gone
                own, index = steps[-1].copies or (None, 0)
                if own is not None and own.undoStack().index() == index:
                    return [own, layer]
            break
        return []

    def undo_text(self, layers: Sequence[Any]) -> str | None:
        found = self._next_undone(layers)
        return f"{found[0].name()}: {found[0].undoStack().undoText()}" if found else None

    def undo(self, layers: Sequence[Any]) -> None:
        for layer in self._next_undone(layers):
            layer.undoStack().undo()
            layer.triggerRepaint()
