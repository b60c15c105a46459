"""The options and the console that the commands of every subject share."""
