# An agent changes when it earns less than it hopes for.
name: aspiration
_target_: guilt.behaviours.aspiration.Aspiration
compile: true
level: 1
