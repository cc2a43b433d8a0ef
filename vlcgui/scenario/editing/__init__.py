"""What changes a scenario: single edits, generators and imported lists.

Private: the public names are those of the top-level `vlcgui` package.
"""

__all__: list[str] = []
