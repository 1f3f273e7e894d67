"""Reads tables whose rows are records: spectra, S-N tests, defect sizes, curves and vehicles."""
