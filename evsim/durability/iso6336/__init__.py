"""The load capacity of involute gears by ISO 6336:2019, method B.

Unlike the rest of evsim, these formulas keep the standard's units: mm, N, MPa, µm, rpm and m/s,
with angles in rad. An internal gear has negative teeth and diameters (ISO 21771).

They were written from open programs and their printed reports, not from the standard's text. One
marked *untested* is reached by none of the worked cases in docs/validation.md. Scuffing,
micropitting, flank fracture and wear are not modelled.
"""
