"""The version of gplmp."""

__version__ = "0.5.0"
