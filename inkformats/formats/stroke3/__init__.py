"""sketch-rnn's stroke-3 in numpy's files: rows of dx, dy, and 1 if the pen lifts after the point."""

NAME = "stroke3"
SPLITS = ("train", "valid", "test")
# We write these beside the member "train" and the others, as plain arrays: "train_rows" and so on.
ROWS, LENGTHS, LABELS = "_rows", "_lengths", "_labels"
