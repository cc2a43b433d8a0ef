"""The reader of lists of lamps and receivers, from spreadsheets and lighting programs.

`sheets` gets a file's cells, `table` finds the header and the columns, and `reader` turns the rows
into devices. `headings` and `numbers` interpret single cells.
"""

__all__: list[str] = []
