"""Backups that do not depend on the kind of database or store. Import the modules once Django is set up."""
