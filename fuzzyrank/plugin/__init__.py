"""The one mechanism by which anything is plugged in, whether it is built in or a third party's.

`hookspec.py` declares the hooks. `manager.py` finds the plugins, calls their hooks, and keeps an
`Entry` for each name that they register. A user picks an entry and its parameters with a label
(`label.py`), and `function.py` then binds those parameters and guards each call.
"""
