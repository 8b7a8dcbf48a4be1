# @package _global_
# The rule and mutation, as by default.
