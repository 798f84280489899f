"""Names that describe datasets. Free of heavy imports, for the Snakefile's sake."""

DEMO = "demo"
SPELLMAN = {f"spellman_{course}": course for course in ("cdc15", "alpha", "cdc28", "elu")}
BUILT_IN = (*SPELLMAN, DEMO)
SPELLMAN_FILES = ("combined.txt", "CellCycle98.txt")
FILE_ROLES = ("expression", "labels", "samples")
PHASES = ["M/G1", "G1", "S", "S/G2", "G2/M"]
