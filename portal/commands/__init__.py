"""The subcommands of `iondock`."""
