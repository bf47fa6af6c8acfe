"""Disclosure control: the only code that decides which figures a report must suppress."""
