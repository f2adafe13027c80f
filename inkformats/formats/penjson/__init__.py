"""The exports of smartpen-logseq-bridge: three JSON shapes and Markdown."""
