class OperatorError(Exception):
    """Something that whoever runs the portal can mend. The command prints it without a traceback."""
