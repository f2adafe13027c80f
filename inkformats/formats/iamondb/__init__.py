"""IAM-OnDB: English written on a whiteboard."""
