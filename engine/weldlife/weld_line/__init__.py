"""Damage along a weld toe, from hot-spot stresses for each load step."""
