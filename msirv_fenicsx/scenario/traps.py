"""A scenario's files of trap readings."""

from .document import File

TrapFile = File
