"""The thesis's two mixed-integer programs, EXACT1 and EXACT2, in PuLP on HiGHS."""
