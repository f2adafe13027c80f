"""What all formats share: sources and targets, atomic files, compression, encodings, XML, and numbers as text."""
