defaults:
  - well-mixed
