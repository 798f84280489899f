"""The one error that users are expected to meet."""


class InputError(ValueError):
    """A fault in a user's file or setting. The message names the place and the remedy."""
