"""When reflected light arrives. How much of it there is comes from `reflected.py`."""

__all__: list[str] = []
