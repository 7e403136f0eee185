"""The methods, measures, generators and suites that come with fuzzyrank.

Each module here is a plugin. It uses the hooks that third parties use, and only the plugin manager
imports it. The built-in rankings are in `rankings/`, because the rest of the package needs some of
them.
"""
