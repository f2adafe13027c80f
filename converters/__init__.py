"""The application: command line, batch runs, datasets, evaluation and the review page."""
