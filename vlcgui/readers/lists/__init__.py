"""Lists of lamps and receivers, from spreadsheets and lighting programs."""

__all__: list[str] = []
