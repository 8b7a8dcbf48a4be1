# An agent may leave a defector for one of its neighbours.
name: partner-switching
_target_: guilt.behaviours.partner_switching.PartnerSwitching
compile: true
chance: 0.5
