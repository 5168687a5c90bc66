"""Read .xls, .xlsb and .ods files by copying their cells into a new .xlsx workbook.

python-calamine reads the values of the first two. It gives 5% as 0.05 and an error as an empty cell, and does
not say what is hidden, so a small scanner for each format gathers those details.
"""
