"""Our own build of Defra's UK Agricultural Market Model (UKAMM), with a module for each sector.

Numbers in brackets are sections of Defra's documentation, and capitals are its labels. Most
equations are log-linear, and f(a, b) stands for constant x a ^ elasticity x b ^ elasticity.
"""
