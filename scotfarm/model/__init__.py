"""The whole LP of one farm: a module for each family of rows, and the objective.

`build` puts one year together, `years` the years of the horizon, and `objective` what the farm
makes the most of. A docstring that cites "ScotFarm" names a heading of Shrestha (2020).
docs/model.md gives the equations, and the reasons where they depart from that report.
"""
