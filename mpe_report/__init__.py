"""RF exposure exhibits from a test lab's spreadsheets.

`mpe_report.api` is the only public module. Every other module is private and may change in any release.
"""

__version__ = "1.1.0"
