"""The errors that are the user's to fix. Their messages are shown as they are."""


class VlcguiError(Exception):
    """The base of every error that vlcgui raises on purpose."""


class ScenarioError(VlcguiError, ValueError):
    """A scenario cannot be read, or breaks a rule."""


class SchemeError(VlcguiError, ValueError):
    """A scheme is unknown, failed, or returned an invalid formation."""


class WriteError(VlcguiError, OSError):
    """A file could not be written. Whatever stood at its path is untouched."""
