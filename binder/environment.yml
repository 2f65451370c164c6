# Binder reads this before the repository is in place, so postBuild installs the course.
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
