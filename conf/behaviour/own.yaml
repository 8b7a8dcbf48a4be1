# A class of your own. See docs/behaviours.md.
name: own
_target_: null # such as habits.Restless; its keys are then this group's
compile: true
