"""From overrides to a checked plan. Hydra composes the config here."""
