"""The release number, shown in reports and read by the build."""

__version__ = "0.1.0"
