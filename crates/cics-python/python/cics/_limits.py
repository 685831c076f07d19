"""Every size and work limit of the Python code."""

# The warnings that one call issues; the rest are counted.
MOST_WARNINGS = 10
# The rows of a table in a notebook, and the alternatives that a problem shows.
MOST_SHOWN_ROWS = 30
MOST_SHOWN_ALTERNATIVES = 10
# The characters of a cell that is shown.
LONGEST_CELL = 100
# As in the command: the size of a file, and the trials of a simulation.
MOST_MEBIBYTES = 512
MOST_TRIALS = 10**12

# A task of an executor plays for about this long. That dwarfs the cost of sending it, and little runs on after Ctrl-C.
PART_SECONDS = 0.5
# The first trials are played here for about this long, to learn their pace.
PILOT_SECONDS = 0.02
# A short run is still cut into this many parts, and a part's sums take at most 2 MB.
FEWEST_PARTS = 64
MOST_TRIALS_PER_PART = 1 << 22
# The tasks that are submitted but not yet added up.
MOST_PENDING_TASKS = 512
# The calls for which a worker keeps what it has prepared.
MOST_KEPT_JOBS = 4
