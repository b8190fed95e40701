"""The version of gplmp."""

__version__ = "0.1.0"
