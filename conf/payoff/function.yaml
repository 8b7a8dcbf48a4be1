# Any game, from a Python function. See docs/own-code.md.
name: function
_target_: null # such as games.race; add its arguments as keys
cooperators: null
