"""The exceptions that the lab's commands report without a stack trace."""


class LabError(Exception):
    """Something stops the lab from going on; the message says what, for the user."""


class ReportedError(LabError):
    """Another program has already told the user the cause."""
