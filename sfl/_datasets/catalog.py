"""Names that describe datasets. Free of heavy imports, for the Snakefile's sake."""

DEMO = "demo"
SPELLMAN_COURSES, ALL_FOUR = ("alpha", "cdc15", "cdc28", "elu"), "all"
SPELLMAN = {f"spellman_{course}": course for course in (*SPELLMAN_COURSES, ALL_FOUR)}
BUILT_IN = (*SPELLMAN, DEMO)
KEEPS_GAPS = (f"spellman_{ALL_FOUR}",)  # Under `missing: auto`, unlike the other built-in ones.
SPELLMAN_FILES = ("combined.txt", "CellCycle98.txt")
YEASTCC = "yeastCC.rda"  # A second source of combined.txt's values.
FILE_ROLES = ("expression", "labels", "samples", "annotation", "ontology", "sets")
PHASES = ["M/G1", "G1", "S", "S/G2", "G2/M"]
