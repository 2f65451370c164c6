# In this folder: conda env create -f environment.yml && conda activate psc
# conda supplies Python. pip then installs the course, with the packages that pyproject.toml lists,
# at the versions that were tested.
name: psc
channels:
  - conda-forge
dependencies:
  - python=3.12
  - pip
  - pip:
      - --constraint constraints.txt
      - --editable .[course]
