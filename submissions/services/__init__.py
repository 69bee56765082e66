"""The rules. Pages, API, admin and tasks all call these, and hold none of their own."""
