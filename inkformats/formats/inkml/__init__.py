"""InkML: the 2011 Recommendation, its 2006 draft, and the habits of real producers."""

NAMESPACE = "http://www.w3.org/2003/InkML"
# The type of the annotation that holds our header.
HEADER_TYPE = "inkformats"
