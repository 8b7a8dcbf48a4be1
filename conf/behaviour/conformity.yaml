# Some agents follow the majority around them.
name: conformity
_target_: guilt.behaviours.conformity.Conformity
compile: true
share: 0.5
