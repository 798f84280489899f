"""The errors that users are expected to meet."""


class InputError(ValueError):
    """A fault in a user's file or setting. The message names the place and the remedy."""


class NoConditionsError(InputError):
    """The samples lack a column that `course_column` names."""
