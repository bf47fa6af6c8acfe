"""The market models and price files that give each scenario its path of prices."""
