defaults:
  - sf
