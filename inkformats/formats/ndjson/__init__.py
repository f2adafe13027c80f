"""Quick, Draw! and DIDI: a JSON record for each drawing, a line each or all in one array."""

NAME = "ndjson"
