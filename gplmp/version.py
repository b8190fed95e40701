"""The version of gplmp."""

__version__ = "0.4.0"
