"""Grows a forest with LightGBM."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .forest import MOST_LEAVES, Features, Forest, Split, Tree, as_table

# The label of a row that the truth says nothing of.
UNKNOWN = -1
SETTINGS = {
    "learning_rate": 0.15,
    "num_leaves": MOST_LEAVES,
    "max_bin": 63,
    "feature_fraction": 0.25,
    "lambda_l2": 3.0,
    # Without it, the first trees overshoot on a rare class.
    "max_delta_step": 4.0,
}
_FIXED = {"deterministic": True, "force_col_wise": True, "use_missing": False, "verbosity": -1}
# The fewest rows in a leaf grow with the data, so that a few pages can still teach a rare class.
_SMALLEST_LEAF, _LARGEST_LEAF, _ROWS_PER_LEAF_ROW = 4, 30, 1000
# Threads cost more than they gain on fewer rows.
_FEWEST_ROWS_FOR_THREADS = 20_000


@dataclass(frozen=True)
class Booster:
    seed: int
    threads: int

    def grow(self, pages: Iterable[tuple[Features, np.ndarray]], outputs: int, rounds: int) -> Forest:
        """Each page has its features and a label for each row: the number of a class, or 0 and 1 for one output."""
        import lightgbm

        names: list[str] = []
        tables, answers = [], []
        for features, labels in pages:
            names = names or list(features)
            tables.append(as_table(features, names).T[labels != UNKNOWN])
            answers.append(labels[labels != UNKNOWN])
        table, truth = np.concatenate(tables), np.concatenate(answers)
        tables.clear()
        goal: dict[str, Any] = (
            {"objective": "multiclass", "num_class": outputs} if outputs > 1 else {"objective": "binary"}
        )
        threads = self.threads if len(truth) >= _FEWEST_ROWS_FOR_THREADS else 1
        leaf = min(max(len(truth) // _ROWS_PER_LEAF_ROW, _SMALLEST_LEAF), _LARGEST_LEAF)
        settings = (
            SETTINGS | _FIXED | goal | {"seed": self.seed % 2**31, "num_threads": threads, "min_data_in_leaf": leaf}
        )
        grown = lightgbm.train(settings, lightgbm.Dataset(table, truth), rounds)
        return Forest(names, outputs, [tree_from(each["tree_structure"]) for each in grown.dump_model()["tree_info"]])


def tree_from(root: dict[str, Any]) -> Tree:
    tree = Tree([], [])

    def visit(node: dict[str, Any]) -> None:
        if "leaf_value" in node:
            tree.leaves.append(round(float(node["leaf_value"]), 5))
            return
        first = len(tree.leaves)
        visit(node["left_child"])
        tree.splits.append(Split(node["split_feature"], float(node["threshold"]), first, len(tree.leaves)))
        visit(node["right_child"])

    visit(root)
    return tree
