"""The readers of a user's files of prices and of the market's drivers."""
