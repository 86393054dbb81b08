# The environment of scripts/lab, for conda. See docs/install.md.
name: odorcode
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - go-nocgo>=1.26
  - pip
  - pip:
      - -r requirements.txt
      - -r python/requirements.txt
      - ./python
