"""What the library's statuses and warnings become. A file that fails gives an OSError."""


class CaseError(ValueError):
    """The case or an option is bad. The message is the program's."""

    __module__ = "alfven"


class Diverged(RuntimeError):
    """The state is no longer finite. The message says when and where, and what to try."""

    __module__ = "alfven"


class DeviceError(RuntimeError):
    """There is no OpenCL device, it failed, or there is not enough memory."""

    __module__ = "alfven"


class CaseWarning(UserWarning):
    """A reason to doubt the case or its results, such as too coarse a grid."""

    __module__ = "alfven"
