"""What fertlib raises and warns."""

__all__ = ["BuildError", "DataNote", "InputError"]


class InputError(ValueError):
    """An argument or a file cannot be used. The message names the cause."""


class DataNote(UserWarning):
    """The data was converted or partly left out, or a result breaks its model's assumptions."""


class BuildError(RuntimeError):
    """A chapter or the site could not be built. The message names the place."""
