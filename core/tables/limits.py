"""What one file may hold. Each limit is far above real use and is listed in docs/files.md."""

MEGABYTE = 1024 * 1024

FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 500 * MEGABYTE
ROWS = 1_000_000
COLUMNS = 2_000
SHEETS = 200
CELL_CHARACTERS = 32_767
LINE_CHARACTERS = 1_000_000
XML_DEPTH = 64
# Elements held in memory at once: a whole small document, or one record of a streamed one.
XML_ELEMENTS = 500_000

# The header is looked for among this many rows that hold something.
HEADER_ROWS = 50
# Reading stops once this many problems are known.
PROBLEMS = 200
