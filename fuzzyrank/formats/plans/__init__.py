"""Plans that are given to be checked: as papers print them, and as `solve` prints them."""
