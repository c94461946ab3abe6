"""A price formula as a workbook's formulas, in the order of `rules.formula`.

A cell's key is made of positions alone, so no name that a user gave is ever part of a formula.
"""
