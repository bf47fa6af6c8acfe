"""The classes of stock, as docs/model.md lists them."""

_CLASSES = {
    "dairy": ("dairy_cows", "dairy_heifers", "dairy_calves"),
    "beef": ("suckler_cows", "beef_calves", "beef_yearlings", "beef_two_year_olds"),
    "sheep": ("ewes", "lambs", "ewe_hoggs"),
}
ENTERPRISE = {animal: name for name, animals in _CLASSES.items() for animal in animals}
ANIMALS = tuple(ENTERPRISE)
BREEDING = ("dairy_cows", "suckler_cows", "ewes")
