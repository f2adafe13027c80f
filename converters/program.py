"""The `inkformats` program as a process of its own."""

import gc

# Python looks for cycles after every 700 new objects. Imports make many objects and no garbage.
_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def run() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from .cli import main

    try:
        main(prog_name="inkformats")
    finally:
        # Spares the search for cycles at the exit, which takes as long as the work on a page.
        gc.freeze()
