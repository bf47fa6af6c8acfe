"""The names, sentences and warnings that several kinds of report share."""
