"""Pictures of ink: a scene of lines and captions, drawn as SVG or PNG."""
